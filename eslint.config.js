import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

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
);
