// Kills the ledger under load, again and again, and checks that nothing acknowledged is lost.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CommandService,
  CommandSubmissionService,
  StateService,
  UpdateService,
} from '#proto/ledger';
import { PartyManagementService, ParticipantPruningService } from '#proto/ledger-admin';
import { connect, type Network } from '../../src/core/client';
import { isRpcError } from '../../src/core/canton/rpc-error';
import { MINUTE } from '../../src/core/base/time';
import { createPing, respondToPing } from '../../src/workflows/commands/ping';
import { moveClock } from '../../src/workflows/simulator';
import { startEmbeddedLedger } from '../support/embedded-ledger';

const WORKERS = 6;

/** Park and Miller's generator, so that a run's moments repeat. */
function seeded(seed: number) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

export async function crashRepeatedly(folder: string, kills: number) {
  const random = seeded(9);
  /** Whether each contract must be active; absent while its archival is unanswered. */
  const contracts = new Map<string, boolean>();
  let unawaited: string[] = [];
  let prunedUpTo = 0n;
  let party = '';
  let acknowledged = 0;
  const lost: string[] = [];
  const format = () => ({ filtersByParty: { [party]: {} } });
  const commandsOf = (command) => ({
    userId: 'load',
    commandId: crypto.randomUUID(),
    actAs: [party],
    commands: [command],
  });

  async function work({ ledger }, started: () => void) {
    for (let turn = 0; ; turn++) {
      const { transaction } = await ledger
        .service(CommandService)
        .submitAndWaitForTransaction({ commands: commandsOf(createPing(party)) });
      const { contractId } = transaction.events[0].event.value;
      acknowledged++;
      started();
      if (turn % 4 === 0) {
        contracts.set(contractId, true);
        const commands = commandsOf(createPing(party));
        await ledger.service(CommandSubmissionService).submit({ commands });
        unawaited.push(commands.commandId);
      } else {
        await ledger
          .service(CommandService)
          .submitAndWait({ commands: commandsOf(respondToPing(contractId)) });
        contracts.set(contractId, false);
      }
      acknowledged++;
    }
  }

  async function verify(network: Network, since: bigint) {
    const { ledger } = network.participant();
    const state = ledger.service(StateService);
    const { offset } = await state.getLedgerEnd({});
    const active = new Set();
    for await (const { contractEntry } of state.getActiveContracts({
      activeAtOffset: offset,
      eventFormat: format(),
    })) {
      active.add(contractEntry.value.createdEvent.contractId);
    }
    for (const [id, wanted] of contracts)
      if (active.has(id) !== wanted) lost.push(`contract ${id}`);
    const done = new Set();
    const updateFormat = { includeTransactions: { eventFormat: format(), transactionShape: 1 } };
    for await (const { update } of ledger
      .service(UpdateService)
      .getUpdates({ beginExclusive: since, endInclusive: offset, updateFormat })) {
      done.add(update.value.commandId);
    }
    lost.push(...unawaited.filter((id) => !done.has(id)).map((id) => `command ${id}`));
    unawaited = [];
    const pruned = (await state.getLatestPrunedOffsets({})).participantPrunedUpToInclusive;
    if (pruned < prunedUpTo) lost.push(`the pruning up to ${prunedUpTo}`);
    return offset;
  }

  /** Pruning rewrites the journal, which a kill must not tear either. */
  async function prune(network: Network, upTo: bigint) {
    await sleep(random() * 40);
    await network
      .participant()
      .ledger.service(ParticipantPruningService)
      .prune({ pruneUpTo: upTo });
    prunedUpTo = upTo;
  }

  let since = 0n;
  for (let round = 0; round <= kills; round++) {
    const running = await startEmbeddedLedger({ folder });
    const network = connect(running.endpoints);
    try {
      const participant = network.participant();
      party ||= (
        await participant.ledger
          .service(PartyManagementService)
          .allocateParty({ partyIdHint: 'alice' })
      ).partyDetails!.party;
      since = await verify(network, since);
      if (round === kills) break;
      await moveClock(network, { by: MINUTE / 6n });
      const jobs: Promise<unknown>[] = [];
      await new Promise<void>((started, failed) => {
        for (let worker = 0; worker < WORKERS; worker++) jobs.push(work(participant, started));
        jobs[0].catch(failed);
      });
      if (round % 3 === 2) jobs.push(prune(network, since - 1n));
      const ended = Promise.allSettled(jobs);
      await sleep(random() * 60);
      await running.stop('SIGKILL');
      for (const { reason } of await ended) {
        if (
          reason &&
          !isRpcError(reason, 'UNAVAILABLE', 'CANCELLED') &&
          !/RST_STREAM/.test(reason.message)
        )
          throw reason;
      }
    } finally {
      await running.stop();
      network.close();
    }
  }
  return { acknowledged, lost };
}
