import { PackageManagementService } from '#proto/ledger-admin';
import type { CommandId } from '../../../webview/shared/commands';
import type { Participant } from '../../core/client';
import type { ParticipantEndpoints, SynchronizerEndpoints } from '../../core/canton/endpoints';
import { hintOf, shortId } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { knownParties } from '../../core/client/known-parties';
import { holdWarning } from '../../networks/manager/holds';
import type { NetworkStatus } from '../../networks/manager/manager';
import type { Workbench } from '../workbench/workbench';
import { STATE_ICONS } from './appearance';
import type { TreeNode } from './tree';
import { commandLink } from '../workbench/run-command';

const MAX_ROWS = 500;
const TIMEOUT_MS = 20_000;
/** Every participant has these, and they would bury the user's own. */
const BUILT_IN = /^(daml-prim|daml-stdlib|ghc-stdlib|canton-builtin)(-|$)/;

type Reader = (participant: Participant, signal: AbortSignal) => Promise<TreeNode[]>;

const address = (label: string, value?: string): TreeNode[] =>
  value ? [{ label, icon: 'plug', description: value, value }] : [];

function capped(rows: TreeNode[], noun: string, many: string): TreeNode[] {
  if (rows.length <= MAX_ROWS) return rows;
  const label = `${plural(rows.length - MAX_ROWS, `more ${noun}`, `more ${many}`)} not shown`;
  return [...rows.slice(0, MAX_ROWS), { label, icon: 'ellipsis' }];
}

const invitation = (label: string, command: CommandId): TreeNode => ({
  label,
  icon: 'add',
  command: commandLink(label, command),
});

const partyRows: Reader = async (participant, signal) => {
  const rows = (await knownParties(participant, { signal }))
    .filter(({ hosted }) => hosted)
    .map(({ party }) => ({
      label: hintOf(party),
      icon: 'person',
      description: shortId(party).slice(hintOf(party).length + 2),
      value: party,
      traits: ['party'],
    }));
  return [
    ...capped(rows, 'party', 'parties'),
    invitation('Onboard a party…', 'canton.onboardParty'),
  ];
};

const packageRows: Reader = async ({ ledger }, signal) => {
  const { packageDetails } = await ledger
    .service(PackageManagementService)
    .listKnownPackages({}, { signal });
  const rows = packageDetails
    .map(({ name, version, packageId }) => ({
      label: name,
      icon: 'package',
      description: version,
      value: packageId,
    }))
    .sort(
      (a, b) =>
        a.label.localeCompare(b.label) ||
        b.description.localeCompare(a.description, 'en', { numeric: true }),
    );
  const builtIn = rows.filter(({ label }) => BUILT_IN.test(label));
  return [
    ...capped(
      rows.filter(({ label }) => !BUILT_IN.test(label)),
      'package',
      'packages',
    ),
    {
      label: 'Built in',
      icon: 'library',
      description: String(builtIn.length),
      children: () => builtIn,
    },
    invitation('Upload a DAR…', 'canton.showDars'),
  ];
};

function participantNode(
  workbench: Workbench,
  network: string,
  endpoints: ParticipantEndpoints,
  expanded: boolean,
): TreeNode {
  const { name, ledgerApi, adminApi, jsonApi, validatorApi } = endpoints;
  const read = (reader: Reader) => async (): Promise<TreeNode[]> => {
    const connection = await (await workbench.networks.manager()).open(network);
    try {
      const rows = await reader(connection.participant(name), AbortSignal.timeout(TIMEOUT_MS));
      // Panels work on the network in use, so only its rows may lead to them.
      return rows.filter(({ command }) => !command || workbench.networks.current?.name === network);
    } finally {
      connection.close();
    }
  };
  return {
    label: name,
    icon: 'server',
    description: expanded ? undefined : ledgerApi,
    node: name,
    participant: name,
    traits: ['participant'],
    expanded,
    children: () => [
      ...address('Ledger API', ledgerApi),
      ...address('Admin API', adminApi),
      ...address('JSON API', jsonApi),
      ...address('Validator API', validatorApi),
      { label: 'Parties', icon: 'organization', readsLedger: true, children: read(partyRows) },
      { label: 'Packages', icon: 'archive', readsLedger: true, children: read(packageRows) },
    ],
  };
}

function synchronizerNode({
  alias,
  id,
  sequencerAdminApi,
  mediatorAdminApi,
}: SynchronizerEndpoints): TreeNode {
  const apis = [
    ...address('Sequencer admin', sequencerAdminApi),
    ...address('Mediator admin', mediatorAdminApi),
  ];
  return {
    label: alias,
    icon: 'sync',
    description: /synchronizer/i.test(alias) ? undefined : 'synchronizer',
    value: id,
    children: apis.length > 0 ? () => apis : undefined,
  };
}

const holdRow = (held: string[], isInUse: boolean): TreeNode => ({
  ...STATE_ICONS.unreachable,
  icon: 'debug-pause',
  label: 'Held',
  description: held.join(', '),
  tooltip: holdWarning(held),
  command: isInUse ? { title: 'Show Timeline', command: 'canton.showTimeline' } : undefined,
});

export function contentsOf(workbench: Workbench, status: NetworkStatus): TreeNode[] {
  const { name, endpoints, problem, held } = status;
  const warnings = status.warnings.filter((each) => !held || each !== holdWarning(held));
  const command = commandLink('Show Logs', 'canton.showLogs', { network: name });
  const trouble = problem && {
    label: problem.message.split('\n')[0],
    icon: 'output',
    tooltip: [problem.message, problem.wayOut].filter(Boolean).join('\n'),
    command: status.attached || !status.kind ? undefined : command,
  };
  const { participants = [], synchronizers = [] } = endpoints ?? {};
  return [
    ...(trouble ? [trouble] : []),
    ...(held ? [holdRow(held, workbench.networks.current?.name === name)] : []),
    ...warnings.map((warning) => ({
      ...STATE_ICONS.unreachable,
      label: warning,
      tooltip: warning,
    })),
    ...participants.map((each) =>
      participantNode(workbench, name, each, participants.length === 1),
    ),
    ...synchronizers.map(synchronizerNode),
    ...address('Scan API', endpoints?.scanApi),
  ];
}
