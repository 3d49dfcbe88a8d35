// Takes up the stored ledger, or what a reset left of it, or founds a new one.
import { randomBytes } from 'node:crypto';
import { WorkbenchError } from '../core/errors';
import { Sequencer } from './commands/sequencer';
import type { EmbeddedConfig, LedgerShape } from './config';
import { foundNodes, furnish } from './genesis';
import { Ledger } from './ledger';
import { log } from './log';
import { Participant } from './participant';
import { emptyState } from './state/empty';
import { journalFile, keptFile, packageFolder } from './state/files';
import { Journal, writeRecordFile } from './state/journal';
import { loadState } from './state/load';
import type { LedgerState } from './state/model';
import { PackageFiles } from './state/package-files';

export interface OpenLedger {
  ledger: Ledger;
  sequencer: Sequencer;
  nodes: Participant[];
}

export const shapeOf = ({ participants, synchronizers, clock }: LedgerState): LedgerShape => ({
  participants: participants.size,
  synchronizers: synchronizers.size,
  staticTime: clock.standsStill,
});

export function hasShape(state: LedgerState, wanted: LedgerShape): boolean {
  const own = shapeOf(state);
  return (['participants', 'synchronizers', 'staticTime'] as const).every(
    (field) => own[field] === wanted[field],
  );
}

function assemble(ledger: Ledger): OpenLedger {
  const sequencer = new Sequencer(ledger);
  const nodes = [...ledger.state.participants.keys()].map(
    (name) => new Participant(name, ledger, sequencer),
  );
  return { ledger, sequencer, nodes };
}

export async function openLedger(config: EmbeddedConfig): Promise<OpenLedger> {
  const packages = new PackageFiles(packageFolder(config.keepFolder));
  const path = config.dataFolder && journalFile(config.dataFolder);
  const stored = path ? loadState(path) : undefined;
  if (path && stored) {
    if (!hasShape(stored.state, config)) {
      throw new WorkbenchError(
        'The stored ledger has other nodes or another clock than were asked for.',
        {
          wayOut: 'Start it as it was, or reset it.',
        },
      );
    }
    if (stored.tornBytes > 0) {
      log(
        'WARN',
        config.name,
        `Dropped ${stored.tornBytes} bytes of a write that was cut short and never acknowledged.`,
      );
    }
    const ledger = new Ledger(stored.state, packages);
    ledger.keepIn(new Journal(path, stored.end));
    return assemble(ledger);
  }

  const kept = path ? loadState(keptFile(config.keepFolder))?.state : undefined;
  const fits = kept && hasShape(kept, config);
  const ledger = new Ledger(
    fits ? kept : emptyState(kept?.seed ?? randomBytes(32), config.staticTime),
    packages,
  );
  if (!fits) foundNodes(ledger, config);
  const opened = assemble(ledger);
  for (const node of opened.nodes) await furnish(node);
  // Only a whole network is stored.
  if (path) {
    writeRecordFile(path, ledger.state);
    ledger.keepIn(new Journal(path));
  }
  return opened;
}
