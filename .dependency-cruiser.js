// The order of the layers, and who may import what. docs/architecture.md gives the reasons.

/** Bottom first. A folder imports only from rows before its own. */
const LAYERS = [
  ['src/core/base'],
  ['src/core/canton'],
  ['src/core/crypto'],
  ['src/core/client'],
  ['src/daml'],
  ['src/embedded'],
  ['src/workflows'],
  ['src/splice'],
  ['src/networks'],
  ['src/debugger', 'src/testing'],
  ['webview'],
  ['src/cli', 'src/extension'],
];

const within = (...folders) => `^(${folders.join('|')})/`;
const library = (...names) => `(^|node_modules/(@types/)?)(${names.join('|')})(/|$)`;
const rule = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });
const atRunTime = { dependencyTypesNot: ['type-only', 'type-import'] };

const layers = LAYERS.flatMap((row, index) =>
  row.map((folder) =>
    rule(
      'layers',
      `${folder} imports only from the layers below it.`,
      { path: within(folder) },
      { path: '^(src|webview)/', pathNot: within(folder, ...LAYERS.slice(0, index).flat()) },
    ),
  ),
);

// The rule for folders counts a subfolder as part of its parent, so it sees no circle between them.
const UNDER_THEIR_SUBFOLDERS = '^(src/core/canton|src/core/crypto|src/embedded/transports)/[^/]+$';

const WORKFLOW_ENTRY = '^src/workflows/[^/]+/(index|browser)\\.ts$';

/** What a webview may run of src/. The build refuses a bundle that reaches host code through them. */
const BROWSER_SAFE = [
  '^src/core/base/(decode-text|errors|json|secrets|time|words)\\.ts$',
  '^src/core/canton/(ids|ids-in-prose)\\.ts$',
  '^src/core/crypto/curves\\.ts$',
  '^src/daml/values/',
  '^src/workflows/[^/]+/browser\\.ts$',
  '^src/debugger/run-tree\\.ts$',
];

export default {
  forbidden: [
    ...layers,
    rule(
      'outside-the-layers',
      'Put the file in one of the layers.',
      { path: '^src/', pathNot: within(...LAYERS.flat()) },
      {},
    ),
    {
      ...rule('circle', 'These folders import each other in a circle.', {}, { circular: true }),
      scope: 'folder',
    },
    ...['[^/]+', '[^/]+/[^/]+', '[^/]+/[^/]+/[^/]+'].map((depth) =>
      rule(
        'circle-through-parent',
        "A folder's own files import its subfolders, and never the other way round.",
        { path: `^((?:src|webview)/${depth})/[^/]+/` },
        { path: '^$1/[^/]+$', pathNot: UNDER_THEIR_SUBFOLDERS },
      ),
    ),
    rule(
      'circle-through-parent',
      "This folder's subfolders build on its own files, which must not import them.",
      { path: UNDER_THEIR_SUBFOLDERS },
      { path: '^$1/[^/]+/', pathNot: '/generated/' },
    ),
    rule(
      'server-is-no-client',
      'The language and the embedded ledger call no node.',
      { path: within('src/daml', 'src/embedded') },
      { path: within('src/core/client') },
    ),
    rule(
      'workflow-index',
      'Enter a workflow through its index.ts.',
      { pathNot: within('src/workflows') },
      { path: within('src/workflows'), pathNot: WORKFLOW_ENTRY },
    ),
    rule(
      'workflow-index',
      'Enter another workflow through its index.ts.',
      { path: '^(src/workflows/[^/]+)/' },
      { path: within('src/workflows'), pathNot: ['^$1/', WORKFLOW_ENTRY] },
    ),
    rule(
      'no-io',
      'Crypto and the Daml implementation do no I/O.',
      { path: within('src/core/crypto', 'src/daml') },
      {
        path: [
          '^(node:)?(child_process|dgram|dns|fs|http2?|https|net|os|tls|worker_threads)(/|$)',
          library('@grpc'),
          '^src/core/base/(files|installation|private-folder)\\.ts$',
        ],
      },
    ),
    rule(
      'editor',
      'Only src/extension imports the editor.',
      { pathNot: within('src/extension') },
      { path: library('vscode'), ...atRunTime },
    ),
    rule(
      'docker',
      'Only src/networks imports Docker.',
      { pathNot: within('src/networks') },
      { path: library('dockerode') },
    ),
    rule(
      'no-pages',
      'The command line has no pages.',
      { path: within('src/cli') },
      { path: within('webview') },
    ),
    rule(
      'webview',
      'A webview holds no keys, tokens or connections; import types only.',
      { path: within('webview') },
      { path: ['^src/', '^node:', library('@grpc')], pathNot: BROWSER_SAFE, ...atRunTime },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules|^src/core/canton/generated' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
    skipAnalysisNotInRules: true,
  },
};
