import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { version } from '../../../package.json';
import { installedFile } from '../../core/base/installation';
import { inputError, messageOf, systemCode } from '../../core/base/errors';
import { SAMPLE_NOTE, sampleDar } from '../packages';
import { issuing, overspending } from './stage';

const DAR = 'asset-transfer.dar';
const CAST = { bank: 'Bank', owner: 'Alice', bob: 'Bob' };

const README = `# A Canton workshop

1. Install Canton Workbench ${version} or later: in VS Code, run **Extensions: Install from VSIX** on the file that your host gave you.
2. Open this folder, and trust it.
3. Follow the walkthrough that opens. **Canton: Open Walkthrough** brings it back.

Starting the network gives everyone the same ledger, as \`canton-workbench.json\` declares it: the sample is uploaded, and Bank, Alice and Bob exist. It is a simulator, and needs nothing installed.

Set a breakpoint in \`daml/Asset.daml\` and press F5 to debug a transfer that fails.

## For the host

Put your own DARs, parties and users in \`canton-workbench.json\`, then share this folder with the extension's \`.vsix\`.

${SAMPLE_NOTE} With an SDK, \`dpm build\` compiles \`daml/Asset.daml\` to a package of another name.
`;

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

async function contents(): Promise<Record<string, string | Uint8Array>> {
  const launch = {
    type: 'canton',
    request: 'launch',
    name: 'A transfer that fails',
    commands: '${workspaceFolder}/commands/overspend.json',
  };
  return {
    'README.md': README,
    'canton-workbench.json': json({
      format: 1,
      networks: { workshop: { kind: 'embedded' } },
      dars: [DAR],
      parties: Object.values(CAST),
    }),
    [DAR]: sampleDar().bytes,
    'daml.yaml': await readFile(installedFile('sample/daml.yaml')),
    'daml/AssetTest.daml': await readFile(installedFile('sample/daml/AssetTest.daml')),
    'daml/Asset.daml': await readFile(installedFile('sample/daml/Asset.daml')),
    'commands/issue.json': json(issuing(CAST)),
    'commands/overspend.json': json(overspending(CAST)),
    '.vscode/launch.json': json({ version: '0.2.0', configurations: [launch] }),
    '.vscode/settings.json': json({ 'canton.showWalkthrough': true }),
    '.gitignore': '.daml\n.env\n',
  };
}

/** Writes a folder that a host can share, and gives its files. It overwrites nothing. */
export async function newWorkshop(folder: string): Promise<string[]> {
  const files = await contents();
  try {
    await mkdir(folder, { recursive: true });
    const present = (await readdir(folder)).filter((name) => !['.git', '.DS_Store'].includes(name));
    if (present.length > 0) {
      throw inputError(`${folder} is not empty.`, 'Choose a new or empty folder.');
    }
    for (const [name, content] of Object.entries(files)) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), content, { flag: 'wx' });
    }
  } catch (error) {
    if (!systemCode(error)) throw error;
    throw inputError(`${folder} cannot be written: ${messageOf(error)}`, 'Choose another folder.');
  }
  return Object.keys(files);
}
