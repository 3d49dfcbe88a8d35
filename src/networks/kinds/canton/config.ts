// Canton's configuration, in keys that 3.4 to 3.7 all know: from 3.6 an unknown key is fatal.
import type { NetworkSpec } from '../../records/spec';
import { givenPorts, nodesOf, storageOf, type Ports } from './nodes';
import { poolSettings } from './pools';
import { isWellKnown, minorOf } from './version';
import type { Issuer } from '../../auth/issuer';
import { authSettings } from './auth-config';

export const DATABASE_USER = 'canton';
export const PASSWORD_VARIABLE = 'CANTON_DB_PASSWORD';

export interface ConfigInput {
  spec: NetworkSpec;
  /** As the JVM sees them. */
  ports: Ports;
  /** What the APIs bind to. */
  address: string;
  version?: string;
  postgres?: { host: string; port: number };
  /** Canton writes it when every node has bound its ports. */
  portsFile?: string;
  /** With auth. `jwksUrl` is where the JVM finds the issuer's public keys. */
  auth?: { issuer: Issuer; jwksUrl: string };
}

type Settings = Record<string, unknown>;

/** Values are JSON, which HOCON reads without substituting or including anything. */
export function assignments(prefix: string, settings: Settings): string[] {
  return Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${prefix}.${key} = ${JSON.stringify(value)}`);
}

function storageLines(path: string, node: string, { spec, postgres }: ConfigInput): string[] {
  const storage = `${path}.storage`;
  if (storageOf(spec) === 'memory') return assignments(storage, { type: 'memory' });
  if (!postgres) {
    // Without WRITE_DELAY=0 a killed process loses commits, and each node loses different ones.
    const options =
      'MODE=PostgreSQL;LOCK_TIMEOUT=10000;DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE;WRITE_DELAY=0';
    return assignments(storage, {
      type: 'h2',
      'config.url': `jdbc:h2:file:./${node};${options}`,
      'config.user': DATABASE_USER,
      'config.password': '',
      'config.driver': 'org.h2.Driver',
      'parameters.migrate-and-start': true,
      // One connection serves the node, and a busy laptop can keep it waiting.
      'parameters.connection-timeout': '60s',
    });
  }
  const { poolSize, queueSize } = poolSettings(spec);
  return [
    ...assignments(storage, {
      type: 'postgres',
      'config.dataSourceClass': 'org.postgresql.ds.PGSimpleDataSource',
      'config.properties.serverName': postgres.host,
      'config.properties.portNumber': postgres.port,
      'config.properties.databaseName': node,
      'config.properties.user': DATABASE_USER,
      'config.queueSize': queueSize,
      'parameters.max-connections': poolSize,
      'parameters.migrate-and-start': true,
    }),
    `${storage}.config.properties.password = \${${PASSWORD_VARIABLE}}`,
    ...assignments(path, { 'replication.enabled': false }),
  ];
}

function nodeLines(group: string, node: string, own: Settings, input: ConfigInput): string[] {
  const path = `canton.${group}.${node}`;
  const settings = {
    'admin-api.address': input.address,
    'admin-api.port': input.ports[`${node}.admin`],
    // A sequencer prunes only what its members have acknowledged.
    'sequencer-client.acknowledgement-interval': '10s',
    ...own,
  };
  return [...assignments(path, settings), ...storageLines(path, node, input), ''];
}

function participantSettings(name: string, input: ConfigInput): Settings {
  const { spec, ports, address, version, postgres } = input;
  const since36 = version !== undefined && minorOf(version) >= 6;
  return {
    'ledger-api.address': address,
    'ledger-api.port': ports[`${name}.ledger`],
    ...(spec.jsonApi
      ? { 'http-ledger-api.address': address, 'http-ledger-api.port': ports[`${name}.json`] }
      : { 'http-ledger-api.enabled': false }),
    ...(input.auth && authSettings(input.auth.issuer, input.auth.jwksUrl)),
    'testing-time.type': spec.staticTime ? 'monotonic-time' : undefined,
    // Short windows, so that pruning can be tried within a minute.
    'init.ledger-api.max-deduplication-duration': '15s',
    'parameters.journal-garbage-collection-delay': '0s',
    'parameters.journal-garbage-collection-minimum-gap': since36 ? '5s' : undefined,
    'parameters.ledger-api-server.indexer.ingestion-parallelism':
      postgres && poolSettings(spec).ingestionParallelism,
  };
}

// An idle mediator or sequencer would otherwise hold the sequencer's pruning back for a day.
const KEEPING_TIME = { 'time-tracker.min-observation-duration': '15s' };

function sequencerSettings(name: string, { spec, ports, address, version }: ConfigInput): Settings {
  // The reference orderer is lighter, but keeps its blocks in memory.
  const bft = storageOf(spec) !== 'memory';
  const tuned = bft && isWellKnown(version);
  return {
    'public-api.address': `${name}.public` in givenPorts(spec) ? address : undefined,
    'public-api.port': ports[`${name}.public`],
    'sequencer.type': bft ? 'BFT' : undefined,
    ...KEEPING_TIME,
    // It would drop acknowledgements that come less than 45 seconds apart.
    'acknowledgements-conflate-window': '5s',
    // A lone developer's request should not wait for others to fill its batch.
    ...(tuned && {
      'sequencer.config.min-requests-in-batch': 1,
      'sequencer.config.availability-min-proposal-creation-delay': '10ms',
    }),
  };
}

export function cantonConfig(input: ConfigInput): string {
  const { spec, portsFile } = input;
  const { participants, synchronizers } = nodesOf(spec);
  return [
    '# Written at each start. Put changes in the network\'s "config" setting.',
    ...assignments('canton', {
      'features.enable-repair-commands': true,
      'features.enable-preview-commands': true,
      'features.enable-testing-commands': true,
      'parameters.clock.type': spec.staticTime ? 'sim-clock' : undefined,
      'parameters.ports-file': portsFile,
      'monitoring.logging.log-config-on-startup': false,
    }),
    '',
    ...participants.flatMap((name) =>
      nodeLines('participants', name, participantSettings(name, input), input),
    ),
    ...synchronizers.flatMap(({ sequencer, mediator }) => [
      ...nodeLines('sequencers', sequencer, sequencerSettings(sequencer, input), input),
      ...nodeLines('mediators', mediator, KEEPING_TIME, input),
    ]),
    spec.config ?? '',
  ].join('\n');
}
