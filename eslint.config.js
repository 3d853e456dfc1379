import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import typescript from 'typescript-eslint';
import { LAYER_ZONES } from './tools/layers.js';

export default defineConfig(
  { ignores: ['**/dist/', '**/.nx/', '**/.setup-plt/'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { globals: { __dirname: 'readonly', process: 'readonly', require: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['packages/*/src/**/*.ts', 'tools/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: {
      'no-restricted-imports': [
        'error',
        {
          name: 'node:path',
          allowImportNames: ['posix', 'win32'],
          message: "Take it from '@plt/system', whose paths have one form on every system.",
        },
      ],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones: LAYER_ZONES }],
    },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['packages/racket-bridge/src/process/racket-process.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'CallExpression[callee.name=/^(spawn|execFile|execa)(Sync)?$/]:matches([arguments.0.name="executable"], [arguments.0.property.name="executable"], [arguments.0.value=/^(racket|raco)$/])',
          message: 'Start Racket with RacketProcess, askRacket or runRacket from @plt/racket-bridge.',
        },
      ],
    },
  },
);
