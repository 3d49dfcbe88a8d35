// The least ledger that the engine can run on: maps in memory, and one participant.
import { createHash } from 'node:crypto';
import { create } from '@bufbuild/protobuf';
import { EventSchema, type Event } from '#proto/ledger';
import type { Record as ApiRecord } from '#proto/value';
import { fromHex } from '../../../src/core/base/bytes';
import type { StatusName } from '../../../src/core/canton/rpc-error';
import type { Dar } from '../../../src/daml/dar/read-dar';
import * as engine from '../../../src/daml/engine';
import type { Package } from '../../../src/daml/lf/ast';
import { compareVersions } from '../../../src/daml/lf/lookup';
import { nowMicros } from '../../../src/core/base/time';
import type { Answer, Backend, Submission } from './backend';

const STATUS_OF_CATEGORY: Record<number, StatusName> = {
  2: 'ABORTED',
  4: 'INTERNAL',
  8: 'INVALID_ARGUMENT',
  9: 'FAILED_PRECONDITION',
  11: 'NOT_FOUND',
};

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

function eventOf({ node, nodeId, lastDescendantId }: engine.Visit, kept: engine.Visit[]): Event[] {
  if (node.kind === 'create') {
    const value = {
      nodeId,
      contractId: node.contractId,
      templateId: node.templateId,
      createArguments: engine.withoutLabels(node.argument).sum.value as ApiRecord,
      signatories: [...node.signatories],
      observers: node.stakeholders.filter((party) => !node.signatories.includes(party)),
      contractKey: node.key && engine.withoutLabels(node.key.value),
      contractKeyHash: fromHex(node.key?.hash ?? ''),
    };
    return [create(EventSchema, { event: { case: 'created', value } })];
  }
  if (node.kind !== 'exercise') return [];
  const { contractId, templateId, interfaceId, choice, consuming } = node;
  const value = {
    ...{ nodeId, contractId, templateId, interfaceId, choice, consuming },
    lastDescendantNodeId: kept.findLast((at) => at.nodeId <= lastDescendantId)!.nodeId,
    actingParties: [...node.actingParties],
    choiceArgument: engine.withoutLabels(node.argument),
    exerciseResult: engine.withoutLabels(node.result!),
  };
  return [create(EventSchema, { event: { case: 'exercised', value } })];
}

export class EngineBackend implements Backend {
  readonly packages = new Map<string, Package>();
  /** Oldest first. */
  readonly active = new Map<string, engine.Contract>();
  private readonly everCreated = new Map<string, engine.Contract>();
  time = nowMicros();

  async upload(dar: Dar) {
    for (const [id, pkg] of dar.packages) this.packages.set(id, pkg);
  }

  async allocate(hint: string) {
    return `${hint}::1220${sha256('participant')}`;
  }

  async setTime(micros: bigint) {
    this.time = micros;
  }

  /** What the engine needs to run a submission against this ledger as it is now. */
  optionsFor({ actAs, readAs, disclose, prefer }: Omit<Submission, 'commands'>): engine.RunOptions {
    const visible = (contract: engine.Contract) =>
      contract.stakeholders.some((party) => actAs.includes(party) || readAs.includes(party));
    const preferredPackage = (name: string) => {
      const versions = [...this.packages.values()]
        .filter((pkg) => pkg.name === name)
        .sort((a, b) => compareVersions(b.version, a.version));
      return (versions.find(({ id }) => prefer.includes(id)) ?? versions[0])?.id;
    };
    const created = this.everCreated.size;
    return {
      actAs,
      ledgerTime: this.time,
      disclosed: disclose.map((contractId) => this.everCreated.get(contractId)!),
      newContractId: (index) => `00${sha256(`${created + index}`)}ca121220${sha256('suffix')}`,
      ledger: {
        packages: this.packages,
        preferredPackage,
        contract: (id) => [this.active.get(id)].find((found) => found && visible(found)),
        contractsByKey: ({ hash }) =>
          [...this.active.values()].filter((c) => c.key?.hash === hash && visible(c)).reverse(),
      },
    };
  }

  /** With no effect. */
  dryRun(submission: Submission, options?: Partial<engine.RunOptions>) {
    return engine.runCommands(submission.commands, { ...this.optionsFor(submission), ...options });
  }

  async submit(submission: Submission): Promise<Answer> {
    const outcome = this.dryRun(submission);
    if (!outcome.ok) {
      const { code, category, message, metadata } = outcome.failure;
      const nodeMessage = `${code}(${category},0): ${message}`;
      const resources = outcome.failure.resources.map(([type, name]) => ({ type, name }));
      const status = STATUS_OF_CATEGORY[category];
      return { refusal: { status, errorId: code, nodeMessage, metadata, resources } };
    }
    const effects = engine
      .visitNodes(outcome.transaction.roots)
      .filter((at) => !at.rolledBack && at.node.kind !== 'rollback');
    for (const { node } of effects) {
      if (node.kind === 'exercise' && node.consuming) this.active.delete(node.contractId);
      if (node.kind !== 'create') continue;
      this.active.set(node.contractId, node);
      this.everCreated.set(node.contractId, node);
    }
    return { events: effects.flatMap((visit) => eventOf(visit, effects)) };
  }
}
