import { inputError } from '../../core/base/errors';
import { plural } from '../../core/base/words';
import { connectionTo } from './connections';
import { PATIENT, type PreparedRepair, type RepairContext } from './operation';
import type { RepairOperation } from './request';

// The participant stores a row for each event that it ignores ahead of time.
const MAX_EVENTS = 100_000n;

/** Makes a participant skip sequenced events that it cannot process, or stop skipping them. */
export function prepareEvents(
  { network, participant, connections, service }: RepairContext,
  { operation, synchronizer, from, to, force = false }: Extract<RepairOperation, { from: bigint }>,
): PreparedRepair {
  network.require('sequencedEvents');
  const count = to - from + 1n;
  if (from < 0n || count < 1n || count > MAX_EVENTS) {
    throw inputError(
      `The sequencer counters ${from} to ${to} are not a range of 1 to ${plural(MAX_EVENTS, 'event')}.`,
      'Give the first counter, then the last.',
    );
  }
  const { alias, physicalId } = connectionTo(
    connections,
    network.synchronizer(synchronizer).id,
    participant,
  );
  const request = {
    physicalSynchronizerId: physicalId,
    fromInclusive: from,
    toInclusive: to,
    force,
  };
  const counters = count === 1n ? `counter ${from}` : `counters ${from} to ${to}`;
  const what = `${plural(count, 'event')} of ${alias} (sequencer ${counters})`;
  const ignores = operation === 'ignore';
  const cautions = [
    ignores &&
      'Whatever those events hold is lost to this participant, so it may come to disagree with the others.',
    force && 'This includes events that it has processed, which can corrupt its state.',
  ];
  return {
    effect: `${participant.name} will ${ignores ? 'ignore' : 'no longer ignore'} ${what}.`,
    outcome: `${participant.name} ${ignores ? 'ignores' : 'no longer ignores'} ${what}.`,
    cautions: cautions.filter((each) => each !== false),
    shown: [],
    count: 0,
    removes: [],
    // A participant that choked on an event has dropped the connection.
    rejoins: alias,
    run: () => (ignores ? service.ignoreEvents : service.unignoreEvents)(request, PATIENT),
  };
}
