import { afterEach } from 'vitest';
import { connect } from '../../src/core/client';
import { openStage } from '../conformance/stage';
import { startEmbeddedLedger, type EmbeddedOptions } from '../support/embedded-ledger';

/** Gives a function that starts ledgers, each of which is stopped after its test. */
export function ledgerPerTest() {
  const stops: (() => Promise<unknown>)[] = [];
  afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

  async function start(options: EmbeddedOptions = {}) {
    const running = await startEmbeddedLedger(options);
    const network = connect(running.endpoints);
    const stop = (signal?: NodeJS.Signals) => running.stop(signal).finally(() => network.close());
    stops.push(stop);
    return { ...running, network, stop };
  }

  async function staged(options: EmbeddedOptions = {}) {
    const ledger = await start(options);
    const stage = await openStage(ledger.network);
    const everywhere = ledger.network.synchronizers.map(({ id }) => id);
    return { ...ledger, stage, alice: await stage.party('alice', stage.first, everywhere) };
  }

  return { start, staged };
}
