// Stands in for bin/canton where a test is about the process and not the ledger. It reads the
// generated configuration, binds its ports and answers the calls of a start.
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { MediatorStatusService } from '#proto/admin-mediator';
import {
  ParticipantStatusService,
  SynchronizerConnectivityService,
} from '#proto/admin-participant';
import { SequencerStatusService } from '#proto/admin-sequencer';
import { StateService } from '#proto/ledger';
import { serve, type Answers } from './mock-node';

const {
  STAND_IN_VERSION: version = '3.5.10',
  STAND_IN_FOLDER: folder,
  STAND_IN_FAULT: fault,
} = process.env;
const args = process.argv.slice(2);
const after = (flag: string) => args[args.indexOf(flag) + 1];

const log = (level: string, message: string) =>
  appendFileSync(
    after('--log-file-name'),
    `${JSON.stringify({ '@timestamp': new Date(), level, message })}\n`,
  );

function fail(message: string): never {
  log('ERROR', message);
  process.exit(1);
}

async function daemon() {
  appendFileSync(`${folder}/starts`, `${process.pid}\n`);
  writeFileSync(`${folder}/java-options`, process.env.JDK_JAVA_OPTIONS ?? '');
  const list = /DumpLoadedClassList=([^"]+)/.exec(process.env.JDK_JAVA_OPTIONS ?? '');
  if (list) writeFileSync(list[1], 'java/lang/Object\n');
  log('INFO', `Starting Canton version ${version}`);
  if (fault === 'config') fail('CANNOT_READ_CONFIG_FILES: unknown key "colour"');
  if (fault === 'hang') return void setInterval(() => {}, 1000);
  if (existsSync(`${folder}/lose-race`)) {
    rmSync(`${folder}/lose-race`);
    fail('Failed to bind to address /127.0.0.1');
  }
  const config = readFileSync(after('--config'), 'utf8');
  const setting = (key: string) => JSON.parse(config.split(`${key} = `)[1].split('\n')[0]);
  const commonStatus = { version, uid: 'participant1::1220' };
  const founded = () => version.startsWith('3.5') || existsSync(`${folder}/script`);
  const status = () => ({
    kind: founded()
      ? {
          case: 'status',
          value: { commonStatus, physicalSynchronizerId: 'synchronizer1::1220::35-0' },
        }
      : { case: 'notInitialized', value: { waitingForExternalInput: 3 } },
  });
  const synchronizer = {
    synchronizerAlias: 'synchronizer1',
    synchronizerId: 'synchronizer1::1220',
  };
  const answers: Answers = [
    [SequencerStatusService.method.sequencerStatus, status],
    [MediatorStatusService.method.mediatorStatus, status],
    [
      ParticipantStatusService.method.participantStatus,
      () => ({ kind: { case: 'status', value: { commonStatus } } }),
    ],
    [
      SynchronizerConnectivityService.method.listRegisteredSynchronizers,
      () => ({ results: [{ config: synchronizer }] }),
    ],
    [
      StateService.method.getConnectedSynchronizers,
      () => ({ connectedSynchronizers: [synchronizer] }),
    ],
  ];
  for (const [, port] of config.matchAll(/-api\.port = (\d+)/g)) {
    await serve(Number(port), answers).catch(() =>
      fail(`Failed to bind to address /127.0.0.1:${port}`),
    );
  }
  writeFileSync(setting('ports-file'), '{}');
}

const archive = /-Xshare:dump.*SharedArchiveFile=([^"]+)/.exec(process.env.JDK_JAVA_OPTIONS ?? '');
if (archive) writeFileSync(archive[1], Buffer.from('a2ab0bf0', 'hex'));
else if (args[0] === 'run') writeFileSync(`${folder}/script`, readFileSync(args[1]));
else await daemon();
