// Refuses settings that the network's kind or shape would not use.
import { inputError } from '../../core/base/errors';
import { checkNodeSettings } from './node-settings';
import type { NetworkSettings, NetworkSpec } from './spec';
import { checkSpliceSettings } from './splice-settings';

const JVM_KINDS = ['docker', 'local'];
const STARTED_KINDS = ['embedded', ...JVM_KINDS];

/** The kinds that read a field. Elsewhere it would be ignored, and its author misled. */
const KINDS_BY_FIELD: Partial<Record<keyof NetworkSettings, string[]>> = {
  version: JVM_KINDS,
  protocolVersion: JVM_KINDS,
  memoryMb: JVM_KINDS,
  jsonApi: STARTED_KINDS,
  allowedOrigins: ['embedded'],
  seed: ['embedded'],
  tls: ['embedded'],
  participantNames: STARTED_KINDS,
  synchronizerNames: STARTED_KINDS,
  ports: STARTED_KINDS,
  strictPorts: STARTED_KINDS,
  config: JVM_KINDS,
  postgres: JVM_KINDS,
  auth: STARTED_KINDS,
  image: ['docker'],
  splice: ['embedded'],
  cantonHome: ['local'],
  localnet: ['localnet'],
  remote: ['remote'],
};

export function refuseIdleSettings(spec: NetworkSpec): void {
  const refuse = (what: string, kinds: string[]): never => {
    throw inputError(
      `A network of kind ${spec.kind} has no use for ${what}.`,
      `Use the kind ${kinds.join(' or ')}.`,
    );
  };
  for (const [field, kinds] of Object.entries(KINDS_BY_FIELD)) {
    if (spec[field as keyof NetworkSettings] && !kinds.includes(spec.kind))
      refuse(`"${field}"`, kinds);
  }
  if (spec.storage === 'postgres' && spec.kind === 'embedded') refuse('Postgres', JVM_KINDS);
  checkSpliceSettings(spec);
  checkNodeSettings(spec);
}
