// The template that every participant has.
import { create } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import { CommandSchema, type Command } from '#proto/ledger';
import { PING_PACKAGE_NAME } from '../../daml/builder/ping';

export const PING = {
  packageId: `#${PING_PACKAGE_NAME}`,
  moduleName: 'Canton.Internal.Ping',
  entityName: 'Ping',
};

export function createPing(initiator: string, responder = initiator): Command {
  const fields = [
    { label: 'id', value: { sum: { case: 'text' as const, value: randomUUID() } } },
    { label: 'initiator', value: { sum: { case: 'party' as const, value: initiator } } },
    { label: 'responder', value: { sum: { case: 'party' as const, value: responder } } },
  ];
  const value = { templateId: PING, createArguments: { fields } };
  return create(CommandSchema, { command: { case: 'create', value } });
}

export function respondToPing(contractId: string): Command {
  const choiceArgument = { sum: { case: 'record' as const, value: {} } };
  const value = { templateId: PING, contractId, choice: 'Respond', choiceArgument };
  return create(CommandSchema, { command: { case: 'exercise', value } });
}
