import { hintOf } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import {
  aliasOf,
  placementInWords,
  stepInWords,
  type ContractChanges,
  type ContractLife,
  type ContractListing,
  type ContractRow,
  type KeyHistory,
  type LifeStep,
  type Named,
} from '../../workflows/contracts';
import { summaryOf } from '../../daml/values/summary';
import { table } from '../shared/output';

/** Enough of an id to name it in another command. */
export const idStart = (id: string): string => id.slice(0, 16);

export const lines = (...all: (string | false | undefined)[]): string =>
  all.filter(Boolean).join('\n');

type Listed = Omit<ContractRow, 'offset' | 'packageName' | 'signatories'>;

const HEAD = ['CONTRACT', 'TEMPLATE', 'SYNCHRONIZER', 'FIELDS'];

const cellsOf = (network: Named, row: Listed): string[] => [
  idStart(row.contractId),
  row.template,
  placementInWords(network, row),
  row.summary,
];

export const rowsText = (network: Named, rows: readonly Listed[]): string =>
  rows.length > 0 ? table([HEAD, ...rows.map((row) => cellsOf(network, row))]) : '';

export function listingText(
  network: Named,
  { participant, offset, contracts, partial }: ContractListing,
): string {
  const rows = contracts.map((each) => ({
    ...each,
    summary: summaryOf(each.interfaceView ?? each.argument),
  }));
  const found = `${plural(rows.length, 'contract')} on ${participant} at offset ${offset}.`;
  return lines(
    rowsText(network, rows),
    partial ? `Partial: only the first ${found} Filter, or raise --limit.` : found,
  );
}

export function changesText(network: Named, result: ContractChanges): string {
  const { participant, from, to, changes, transient, partial } = result;
  const rows = changes.map(({ change, contract, step }) => [
    change,
    step.offset,
    ...cellsOf(network, contract),
  ]);
  return lines(
    rows.length > 0 && table([['CHANGE', 'OFFSET', ...HEAD], ...rows]),
    `${plural(rows.length, 'change')} on ${participant} from offset ${from} to ${to}.`,
    transient > 0 && `${plural(transient, 'contract')} came and went in between.`,
    partial && `Partial: it stopped at the limit. Go on from offset ${to}.`,
  );
}

const prunedNote = (offset?: string): string | undefined =>
  offset && `Partial: the history up to offset ${offset} has been pruned.`;

export function lifeText(network: Named, life: ContractLife): string {
  const { contract, state, steps, participant } = life;
  const stepRow = (step: LifeStep): string[] => [
    step.offset,
    step.recordTime ?? '-',
    stepInWords(network, step),
    step.reassignmentCounter ?? '-',
    step.updateId ?? '-',
  ];
  return lines(
    `${contract.template} ${contract.contractId}`,
    table([
      ['State', `${state} (${aliasOf(network, life.synchronizerId)}, as ${participant} sees it)`],
      ['Signatories', contract.signatories.map(hintOf).join(', ')],
      ['Observers', contract.observers.map(hintOf).join(', ') || 'none'],
      ...(contract.key === undefined ? [] : [['Key', JSON.stringify(contract.key)]]),
      ['Fields', JSON.stringify(contract.argument)],
    ]),
    `\n${table([['OFFSET', 'RECORD TIME', 'EVENT', 'COUNTER', 'UPDATE'], ...steps.map(stepRow)])}`,
    prunedNote(life.prunedUpTo),
  );
}

export function keyText({ template, key, holders, omitted, prunedUpTo }: KeyHistory): string {
  const when = ({ offset, recordTime }: LifeStep): string =>
    `${offset}${recordTime ? ` (${recordTime})` : ''}`;
  const rows = holders.map(({ contractId, from, until, summary }) => [
    idStart(contractId),
    when(from),
    until ? when(until) : 'still holds it',
    summary,
  ]);
  return lines(
    `The key ${JSON.stringify(key)} of ${template}`,
    rows.length > 0
      ? table([['CONTRACT', 'FROM', 'UNTIL', 'FIELDS'], ...rows])
      : 'No contract has held it.',
    omitted > 0 && `Partial: ${plural(omitted, 'earlier holder')} left out.`,
    prunedNote(prunedUpTo),
  );
}
