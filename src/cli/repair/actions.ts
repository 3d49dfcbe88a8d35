import { existsSync } from 'node:fs';
import { inputError } from '../../core/base/errors';
import { listed } from '../../core/base/words';
import type { Network } from '../../core/client';
import { workbenchHome } from '../../networks/host/home';
import { resolveParty } from '../../workflows/parties';
import * as repairs from '../../workflows/repair';
import { lines, rowsText } from '../contracts/text';
import type { Action, Invocation, Outcome } from '../shared/action';
import { consentTo } from '../shared/consent';
import { withNetwork, withParticipant } from '../shared/open-network';
import { note, table } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';

function planText(network: Network, plan: repairs.RepairPlan): string {
  const more = plan.count - plan.contracts.length;
  return lines(
    plan.effect,
    rowsText(network, plan.contracts),
    more > 0 && `… and ${more.toLocaleString('en-US')} more`,
    ...plan.cautions,
    ...repairs.procedureOf(plan),
  );
}

const dryRun = (network: Network, plan: repairs.RepairPlan): Outcome => ({
  json: plan,
  text: `${planText(network, plan)}\nNothing was changed.`,
});

const repair = (
  { options, ...task }: Invocation<OptionsOf<typeof commands.purge>>,
  operation: repairs.ChangeRequest,
): Promise<Outcome> =>
  withNetwork(options, async (network) => {
    const request = { ...operation, participant: options.participant };
    const plan = await repairs.planRepair(network, request, task);
    if (options.dryRun) return dryRun(network, plan);
    note(planText(network, plan));
    const consent = await consentTo(
      network,
      'repair',
      'The repair needs your confirmation.',
      options,
    );
    const result = await repairs.applyRepair(network, request, {
      ...task,
      ...consent,
      digest: plan.digest,
      home: workbenchHome(),
    });
    return { json: { ...plan, ...result }, text: result.outcome };
  });

export const importFrom: Action<typeof commands.importFrom> = (call, file) =>
  repair(call, { operation: 'import', file });

export const purge: Action<typeof commands.purge> = (call, contractIds) =>
  repair(call, { operation: 'purge', contractIds });

export const changeAssignation: Action<typeof commands.changeAssignation> = (call, contractIds) =>
  repair(call, { operation: 'change-assignation', contractIds, target: call.options.to });

export const rollback: Action<typeof commands.rollback> = (call, reassignmentId) =>
  repair(call, { operation: 'rollback', reassignmentId });

const onEvents =
  (operation: 'ignore' | 'unignore'): Action<typeof commands.ignore> =>
  (call, from, to = from) => {
    const { synchronizer, force } = call.options;
    return repair(call, { operation, synchronizer, from, to, force });
  };

export const ignore = onEvents('ignore');

export const unignore = onEvents('unignore');

export const exportTo: Action<typeof commands.exportTo> = ({ options, ...task }, file) =>
  withNetwork(options, async (network) => {
    const { participant, synchronizer, at: offset, party = [] } = options;
    const parties = await Promise.all(party.map((name) => resolveParty(network, name, task)));
    const request = { operation: 'export' as const, participant, parties, synchronizer, offset };
    if (options.dryRun) return dryRun(network, await repairs.planRepair(network, request, task));
    if (existsSync(file) && !options.overwrite) {
      throw inputError(`${file} exists already.`, 'Name another file, or add --overwrite.');
    }
    const json = await repairs.exportContracts(network, request, file, task);
    return { json, text: json.outcome };
  });

export const saved: Action<typeof commands.saved> = ({ options }) =>
  withNetwork(options, async ({ name }) => {
    const json = await repairs.savedExports(workbenchHome(), name);
    const rows = json.exports.map(({ savedAt, effect, file }) => [savedAt, effect, file]);
    const text =
      rows.length > 0
        ? table([['SAVED', 'BEFORE', 'FILE'], ...rows])
        : 'No repair has saved an export.';
    return { json, text: lines(text, ...json.notes) };
  });

export const reconnect: Action<typeof commands.reconnect> = ({ options, ...task }) =>
  withParticipant(options, async (participant) => {
    const reconnected = await repairs.reconnectAll(participant, task);
    const what =
      reconnected.length > 0 ? `has reconnected to ${listed(reconnected)}` : 'is connected already';
    return { json: { reconnected }, text: `${participant.name} ${what}.` };
  });
