// Takes up the stored ledger, or what a reset left of it, or founds a new one.
import { hash, randomBytes } from 'node:crypto';
import { WorkbenchError } from '../core/base/errors';
import { Sequencer } from './node/sequencer';
import type { EmbeddedConfig } from './base/config';
import { announceNodes, foundNodes, installDefaults } from './genesis';
import { Ledger } from './node/ledger';
import { log } from './base/log';
import { Participant } from './node/participant';
import { keptState, mend, writeState, type Warn } from './recovery';
import { removeDrafts } from './state/draft';
import { emptyState } from './state/empty';
import { journalFile, packageFolder, snapshotFolder } from './state/files';
import { lockFolderOf } from './state/folder-lock';
import { Journal, type JournalWatch } from './state/journal';
import { loadState } from './state/load';
import type { LedgerState } from './state/model';
import { PackageFiles } from './state/package-files';
import { Snapshots } from './state/snapshots';
import { hasShape } from './state/shape';

interface Nodes {
  ledger: Ledger;
  sequencer: Sequencer;
  nodes: Participant[];
}

export interface OpenLedger extends Nodes {
  snapshots: Snapshots;
  /** What was lost or set aside, for whoever started it. */
  warnings: string[];
  close(): void;
}

const packageFilesOf = ({ dataFolder, keepFolder = dataFolder }: EmbeddedConfig): PackageFiles =>
  new PackageFiles(keepFolder && packageFolder(keepFolder));

function assemble(ledger: Ledger): Nodes {
  const sequencer = new Sequencer(ledger);
  const nodes = [...ledger.state.participants.keys()].map(
    (name) => new Participant(name, ledger, sequencer),
  );
  return { ledger, sequencer, nodes };
}

async function found(config: EmbeddedConfig, kept: LedgerState | undefined): Promise<Nodes> {
  const seed =
    config.seed === undefined
      ? (kept?.seed ?? randomBytes(32))
      : hash('sha256', config.seed, 'buffer');
  const fits = kept && hasShape(kept, config) && Buffer.compare(seed, kept.seed) === 0;
  const ledger = new Ledger(
    fits ? kept : emptyState(seed, config.staticTime),
    packageFilesOf(config),
  );
  if (!fits) foundNodes(ledger, config);
  announceNodes(ledger);
  const opened = assemble(ledger);
  for (const node of opened.nodes) await installDefaults(node);
  return opened;
}

async function openJournal(
  config: EmbeddedConfig,
  dataFolder: string,
  watch: JournalWatch,
  warn: Warn,
): Promise<Nodes> {
  const { keepFolder = dataFolder } = config;
  const path = journalFile(dataFolder);
  const stored = await loadState(path);
  if (stored) {
    if (!hasShape(stored.state, config)) {
      throw new WorkbenchError(
        'The stored ledger has other nodes or another clock than were asked for.',
        { wayOut: 'Start it as it was, or reset it.' },
      );
    }
    const ledger = new Ledger(stored.state, packageFilesOf(config));
    ledger.keepIn(new Journal(path, await mend(path, stored, keepFolder, warn), watch));
    return assemble(ledger);
  }
  if (config.hasData) {
    warn(
      `The ledger's journal, ${path}, is missing, so the ledger starts with no contracts. Restore a snapshot if you have one.`,
    );
  }
  const opened = await found(config, await keptState(keepFolder, warn));
  // Only a whole network is stored.
  await writeState(path, opened.ledger.state);
  opened.ledger.keepIn(new Journal(path, undefined, watch));
  return opened;
}

export async function openLedger(config: EmbeddedConfig): Promise<OpenLedger> {
  const { name, dataFolder, keepFolder = dataFolder } = config;
  const warnings: string[] = [];
  const warn: Warn = (message) => {
    warnings.push(message);
    log('WARN', name, message);
  };
  const lock = keepFolder ? await lockFolderOf(keepFolder) : undefined;
  try {
    for (const folder of [dataFolder, keepFolder, keepFolder && snapshotFolder(keepFolder)]) {
      if (folder) await removeDrafts(folder);
    }
    const watch = { isLocked: lock?.isHeld, onFailure: (text: string) => log('ERROR', name, text) };
    const opened = dataFolder
      ? await openJournal(config, dataFolder, watch, warn)
      : await found(config, undefined);
    const close = (): void => {
      try {
        opened.ledger.close();
      } finally {
        lock?.release();
      }
    };
    return { ...opened, snapshots: new Snapshots(keepFolder), warnings, close };
  } catch (error) {
    lock?.release();
    throw error;
  }
}
