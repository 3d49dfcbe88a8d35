// What each kind of node holds, and what keeps it from being pruned.
import { hintOf } from '../../src/core/canton/ids';
import type {
  MediatorPruningStatus,
  MemberStatus,
  OrdererPruningStatus,
  ParticipantPruningStatus,
  SequencerPruningStatus,
} from '../../src/workflows/pruning';
import {
  badge,
  facts,
  html,
  iconButton,
  notice,
  partyView,
  table,
  timeView,
  type Content,
} from '../shared';
import { offsetBar } from './offset-bar';

export const hasSafeHistory = ({ safeOffset, prunedUpTo }: ParticipantPruningStatus): boolean =>
  BigInt(safeOffset ?? 0) > BigInt(prunedUpTo);

export function participantView(status: ParticipantPruningStatus): Content {
  const caution = status.safeOffsetUnknown
    ? notice('warning', 'The safe offset is not known', status.safeOffsetUnknown)
    : notice(
        'info',
        'Nothing more is safe to prune yet',
        `History is kept through the deduplication window, until commitments are exchanged, and
        while a reassignment is in flight. Name an offset, and the node says which holds it back.`,
      );
  return html`${offsetBar(status)} ${hasSafeHistory(status) ? '' : caution}`;
}

const ROLES: Record<string, string> = { PAR: 'participant', MED: 'mediator', SEQ: 'sequencer' };

export const isSequencer = (member: string): boolean => member.startsWith('SEQ::');

function standing({ enabled, holdsBack }: MemberStatus, all: MemberStatus[]): Content {
  if (!enabled) return badge('disabled', 'error');
  // Where all have acknowledged the same, none is behind.
  const othersAhead = all.some((member) => member.enabled && !member.holdsBack);
  return holdsBack && othersAhead ? badge('holds it back', 'warning') : '';
}

export function sequencerView(
  status: SequencerPruningStatus,
  disable: (member: string) => void,
): Content {
  const disableButton = ({ member, enabled }: MemberStatus): Content =>
    enabled &&
    iconButton('circle-slash', `Disable ${hintOf(member)}`, () => disable(member), {
      disabled: isSequencer(member) && 'A sequencer cannot disable itself.',
    });
  return html`${facts([
    ['Safe up to', timeView(status.safeUpTo)],
    ['Pruned up to', status.prunedUpTo ? timeView(status.prunedUpTo) : 'nothing yet'],
  ])}
  ${table<MemberStatus>(
    'Members',
    [
      {
        title: 'Member',
        cell: (each) =>
          html`${partyView(each.member, 'member id')} ${standing(each, status.members)}`,
      },
      { title: 'Role', cell: ({ member }) => ROLES[member.slice(0, 3)], optional: true },
      {
        title: 'Last acknowledged',
        cell: ({ lastAcknowledged }) => (lastAcknowledged ? timeView(lastAcknowledged) : 'never'),
      },
      { title: '', cell: (member) => disableButton(member) || '', align: 'end' },
    ],
    status.members,
  )}`;
}

export const ordererView = (status: OrdererPruningStatus): Content =>
  facts([
    ['Oldest block', `${status.oldestBlock}, in epoch ${status.oldestEpoch}`],
    ['Latest block', `${status.latestBlock}, in epoch ${status.latestEpoch}`],
    ['Latest block time', status.latestBlockTime && timeView(status.latestBlockTime)],
  ]);

export const mediatorView = ({ oldestEvent }: MediatorPruningStatus): Content =>
  facts([['Oldest event', oldestEvent ? timeView(oldestEvent) : 'none']]);
