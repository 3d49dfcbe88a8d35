import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const editor = { group: ['vscode'], message: 'Only src/extension imports the editor.' };
const docker = { group: ['dockerode'], message: 'Only src/networks imports Docker.' };
const siblings = {
  regex: '^(\\.\\./)+(networks|embedded|debugger|extension|cli|webview)(/|$)',
  message: 'src/core imports none of its siblings.',
};
const io = {
  regex:
    '^(node:(?!crypto$|zlib$|buffer$|util$)|(fs|net|https?|http2|os|child_process)(/|$)|@grpc/|(\\.\\./)+(client|workflows|keys|files)(/|$))',
  message: 'src/core/crypto and src/core/daml do no I/O.',
};
const hostCode = {
  regex: '^(node:|@grpc/|(\\.\\./)+src/(networks|extension|embedded|core/(client|crypto))/)',
  allowTypeImports: true,
  message: 'A webview holds no keys, tokens or connections; import types only.',
};

const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

const source = ['src/**/*.ts', 'webview/**/*.ts'];

export default defineConfig(
  { ignores: ['dist', 'src/core/canton/generated', '.vscode-test', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: source,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  // The rules that need types take most of the time; an editor may leave them out.
  process.env.LINT_WITHOUT_TYPES
    ? {}
    : {
        files: source,
        languageOptions: { parserOptions: { projectService: true } },
        rules: {
          '@typescript-eslint/no-floating-promises': 'error',
          '@typescript-eslint/await-thenable': 'error',
        },
      },
  forbid(['src/**'], editor, docker),
  forbid(['src/extension/**'], docker),
  forbid(['src/networks/**'], editor),
  forbid(['src/core/**'], editor, docker, siblings),
  forbid(['src/core/crypto/**', 'src/core/daml/**'], editor, docker, siblings, io),
  forbid(['webview/**'], editor, docker, hostCode),
);
