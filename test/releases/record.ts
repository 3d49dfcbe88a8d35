// Records this version in test/releases/VERSION, for every later one to be tested against.
// Usage: tsx test/releases/record.ts [CLI.js]
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { version } from '../../package.json';
import { installedFile } from '../../src/core/base/installation';
import { surface } from './surface';

const target = join(import.meta.dirname, version);
if (fs.existsSync(target)) throw new Error(`${target} exists. A release is recorded once.`);

const program = resolve(process.argv[2] ?? installedFile('dist/cli.js'));
const folder = fs.mkdtempSync(join(tmpdir(), 'release-'));
const env = { ...process.env, CANTON_WORKBENCH_HOME: join(folder, 'state') };

function cli(line: string, { input = '', exit = 0 } = {}) {
  const args = [
    program,
    ...line.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', '')),
    '--json',
  ];
  const run = spawnSync(process.execPath, args, { cwd: folder, env, input, encoding: 'utf8' });
  if (run.status !== exit) throw new Error(`${line} exited with ${run.status}: ${run.stderr}`);
  return JSON.parse(run.stdout);
}

const write = (name: string, json: unknown) =>
  fs.writeFileSync(join(folder, name), `${JSON.stringify(json, null, 2)}\n`);

const templateId = '#asset-transfer-assembled:Asset:Asset';
const project = {
  format: 1,
  networks: {
    kept: {
      participants: 2,
      synchronizers: 2,
      staticTime: true,
      port: 23400,
      auth: { algorithm: 'ES256' },
    },
  },
  dars: ['sample.dar'],
  parties: [
    'Bank',
    { name: 'Alice', external: true },
    { name: 'Bob', participant: 'participant2' },
  ],
  users: [{ id: 'teller', primaryParty: 'Bank', readAs: ['Alice'] }],
};

function issue(name: string, owner: string): string {
  const createArguments = { issuer: 'Bank', owner, name, quantity: '100.0000000001' };
  const commands = [{ CreateCommand: { templateId, createArguments } }];
  cli('tx submit -', { input: JSON.stringify({ actAs: ['Bank'], commands }) });
  return cli(`contracts list --text ${name}`).contracts[0].contractId;
}

function prepareTransfer(contractId: string, file: string) {
  const choiceArgument = { newOwner: 'Bob', amount: '40' };
  const commands = [
    { ExerciseCommand: { templateId, contractId, choice: 'Transfer', choiceArgument } },
  ];
  cli(`tx prepare - --out ${file}`, { input: JSON.stringify({ actAs: ['Alice'], commands }) });
}

function fillLedger() {
  prepareTransfer(issue('Gold', 'Alice'), 'gold.json');
  cli('tx execute gold.json --sign --yes');
  cli('snapshot save early');
  cli('clock advance 1d');
  cli(`reassign move ${issue('Tin', 'Bob')} --to synchronizer2`);
  cli(`reassign unassign ${issue('Lead', 'Bob')} --to synchronizer2`);
  cli(`repair purge ${issue('Iron', 'Bank')} --yes`);
  cli('prune schedule participant --cron "0 0 8 ? * SAT" --retention 90d --yes');
  prepareTransfer(issue('Silver', 'Alice'), 'prepared.json');
}

function fillKeys() {
  for (const curve of ['p256', 'p384', 'secp256k1']) cli(`key new ${curve} --curve ${curve}`);
  cli('key export p384 --out carol.pem');
  cli('key export p384 --public --out carol.pub');
  cli('key delete p384 --yes');
  cli('party onboard Carol --key carol.pub', { exit: 1 });
  write('message.json', cli('message sign --party Alice --text kept'));
  fs.writeFileSync(
    join(folder, 'challenge.txt'),
    cli('challenge new Alice --valid-for 36500d').text,
  );
}

/** Later versions must answer these with at least the same fields and values. */
const QUESTIONS = [
  'clock show',
  'contracts diff 0',
  'contracts list',
  'contracts list --participant participant2',
  'dar list',
  'key list',
  'party list',
  'party pending',
  'party show Alice',
  'prune schedule participant',
  'reassign list',
  'snapshot list',
  'token jwks',
  'user list',
];

try {
  write('canton-workbench.json', project);
  cli('dar sample --out sample.dar');
  cli('up');
  cli('reset --yes');
  fillLedger();
  fillKeys();
  const answers = Object.fromEntries(QUESTIONS.map((line) => [line, cli(line)]));
  cli('down');
  const isKept = (path: string) => !/(\.log|\.pub|gold\.json|locks)$/.test(path);
  fs.cpSync(folder, target, { recursive: true, filter: isKept });
  fs.writeFileSync(join(target, 'answers.json'), `${JSON.stringify(answers, null, 1)}\n`);
  fs.writeFileSync(join(target, 'surface.txt'), `${surface().join('\n')}\n`);
} finally {
  cli('down --all');
  fs.rmSync(folder, { recursive: true });
}
