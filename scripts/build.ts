// Bundles the extension, the command line, the embedded ledger and the panels into dist/.
import { build, type Plugin } from 'esbuild';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { noticesFor } from './notices';

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/webview', { recursive: true });

const minify = !process.env.BUILD_READABLE;
const panels = readdirSync('webview').filter((name) => existsSync(`webview/${name}/main.ts`));

/** grpc-js wants it only to serve channelz and ORCA, from .proto files that are not in the bundle. */
const withoutProtoLoader: Plugin = {
  name: 'without-proto-loader',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@grpc\/proto-loader$/ }, ({ importer }) =>
      importer.includes('grpc-js') ? { external: true } : undefined,
    ),
};

const mainsOf = (folder: string, names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `${folder}/${name}/main.ts`]));

const bundles = await Promise.all([
  build({
    entryPoints: {
      ...mainsOf('src', ['extension', 'cli', 'embedded', 'splice']),
      'test-worker': 'src/workflows/scripts/test-worker.ts',
    },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    splitting: true,
    minify,
    metafile: true,
    // Native add-ons that Docker's SSH transport uses when they are there.
    external: ['vscode', 'cpu-features', '*.node'],
    plugins: [withoutProtoLoader],
    // CommonJS dependencies expect these two.
    banner: {
      js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url),__dirname=import.meta.dirname;",
    },
    logLevel: 'warning',
  }),
  build({
    entryPoints: { ...mainsOf('webview', panels), shared: 'webview/shared/styles/main.css' },
    outdir: 'dist/webview',
    bundle: true,
    platform: 'browser',
    target: 'chrome130',
    format: 'esm',
    splitting: true,
    minify,
    metafile: true,
    logLevel: 'warning',
  }),
]);

// The layers' rules see what a page imports, but not what that brings with it.
const HOST_CODE = /^src\/(core\/(client|crypto\/(?!curves))|embedded|networks|extension|cli)/;
const hostCode = Object.values(bundles[1].metafile.outputs)
  .flatMap(({ inputs }) => Object.keys(inputs))
  .filter((file) => HOST_CODE.test(file));
if (hostCode.length > 0) throw new Error(`A webview runs host code: ${hostCode.join(', ')}`);

const icons = 'node_modules/@vscode/codicons/dist';
for (const file of ['codicon.css', 'codicon.ttf']) {
  copyFileSync(`${icons}/${file}`, `dist/webview/${file}`);
}
chmodSync('dist/cli.js', 0o755);
const bundled = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor([...bundled, icons]));
