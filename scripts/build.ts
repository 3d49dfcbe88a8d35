// Bundles the extension, the command line, the embedded ledger and the panels into dist/.
import { build, type Plugin } from 'esbuild';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';

const present = (entries: [string, string][]): Record<string, string> =>
  Object.fromEntries(entries.filter(([, path]) => existsSync(path)));

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/webview', { recursive: true });

const minify = !process.env.BUILD_READABLE;

/** grpc-js wants it only to serve channelz and ORCA, from .proto files that are not in the bundle. */
const withoutProtoLoader: Plugin = {
  name: 'without-proto-loader',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@grpc\/proto-loader$/ }, ({ importer }) =>
      importer.includes('grpc-js') ? { external: true } : undefined,
    ),
};

await Promise.all([
  build({
    entryPoints: present(
      ['extension', 'cli', 'embedded'].map((name) => [name, `src/${name}/main.ts`]),
    ),
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    splitting: true,
    minify,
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
    entryPoints: present([
      ...readdirSync('webview').map((panel): [string, string] => [
        panel,
        `webview/${panel}/main.ts`,
      ]),
      ['shared', 'webview/shared/styles/main.css'],
    ]),
    outdir: 'dist/webview',
    bundle: true,
    platform: 'browser',
    target: 'chrome130',
    format: 'esm',
    splitting: true,
    minify,
    logLevel: 'warning',
  }),
]);

for (const file of ['codicon.css', 'codicon.ttf']) {
  copyFileSync(`node_modules/@vscode/codicons/dist/${file}`, `dist/webview/${file}`);
}
chmodSync('dist/cli.js', 0o755);
