// A console is a second JVM that reaches the nodes through their APIs.
import { LOOPBACK } from '../../host/ports';
import type { NetworkSpec } from '../../records/spec';
import { assignments } from './config';
import { RECONCILIATION_SECONDS } from './genesis';
import { nodesOf, type Ports } from './nodes';

export function consoleConfig(spec: NetworkSpec, ports: Ports): string {
  const { participants, synchronizers } = nodesOf(spec);
  const remote = (group: string, node: string, apis: string[]): string[] =>
    apis.flatMap((api) =>
      assignments(`canton.remote-${group}.${node}.${api}-api`, {
        address: LOOPBACK,
        port: ports[`${node}.${api}`],
      }),
    );
  return [
    ...assignments('canton.features', {
      'enable-repair-commands': true,
      'enable-preview-commands': true,
      'enable-testing-commands': true,
    }),
    ...participants.flatMap((name) => remote('participants', name, ['ledger', 'admin'])),
    ...synchronizers.flatMap(({ sequencer, mediator }) => [
      ...remote('sequencers', sequencer, ['public', 'admin']),
      ...remote('mediators', mediator, ['admin']),
    ]),
  ].join('\n');
}

export const consoleArguments = (configFile: string, scriptFile?: string): string[] => [
  ...(scriptFile ? ['run', scriptFile, '--no-tty'] : []),
  '--config',
  configFile,
  '--log-file-appender=off',
];

/** Founds the synchronizers with Canton's own macro, in the one form that 3.4 to 3.7 share. */
export function foundingScript(spec: NetworkSpec): string {
  const found = nodesOf(spec).synchronizers.map(
    ({ name, sequencer, mediator }) => `found("${name}", ${sequencer}, ${mediator})`,
  );
  const protocol = spec.protocolVersion ? `v${spec.protocolVersion}` : 'forSynchronizer';
  return `import com.digitalasset.canton.{config => conf, console => nodes}

def found(name: String, sequencer: nodes.SequencerReference, mediator: nodes.MediatorReference): Unit = {
  val parameters = StaticSynchronizerParameters.defaults(
    conf.CryptoConfig(),
    com.digitalasset.canton.version.ProtocolVersion.${protocol},
    topologyChangeDelay = conf.NonNegativeFiniteDuration.Zero,
  )
  val id = bootstrap.synchronizer(
    name, Seq(sequencer), Seq(mediator), Seq(sequencer), conf.RequireTypes.PositiveInt.one, parameters)
  sequencer.topology.synchronizer_parameters.propose_update(
    id.logical,
    _.update(reconciliationInterval = conf.PositiveDurationSeconds.ofSeconds(${RECONCILIATION_SECONDS})),
  )
}

${found.join('\n')}
`;
}
