import type { Tree } from '@nx/devkit';
import type { Options } from '@plt/setup-engine';

export const WORKFLOW_FILE = '.github/workflows/racket.yml';

/** By lockfile: how to install the JavaScript packages, and how to run one's command. */
const MANAGERS = [
  {
    lockfile: 'pnpm-lock.yaml',
    install: 'corepack enable && pnpm install --frozen-lockfile',
    run: 'pnpm exec',
  },
  { lockfile: 'yarn.lock', install: 'corepack enable && yarn install', run: 'yarn' },
];
const NPM = { install: 'npm ci', run: 'npx' };

/** Says whether it wrote the file. One that is there already is the user's. */
export function writeWorkflow(tree: Tree, { targets }: Options): boolean {
  if (tree.exists(WORKFLOW_FILE)) return false;
  const { install, run } = MANAGERS.find(({ lockfile }) => tree.exists(lockfile)) ?? NPM;
  const names = [targets.setup, targets['check-deps'], targets.test, targets.docs].filter(
    (name) => name !== false,
  );
  const words = names.map((name) => (/^[\w:.-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`));
  const job = `${run} nx run-many -t ${words.join(' ')}`;
  tree.write(
    WORKFLOW_FILE,
    `name: Racket
on: [push, pull_request]

permissions:
  contents: read

env:
  PLT_STORE_LIMIT: 1G

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: Bogdanp/setup-racket@v1.15
        with:
          version: stable
      - run: ${install}
      # The store: packages, bytecode, test results and manuals.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/nx-plugin-plt
          key: plt-\${{ runner.os }}-\${{ github.sha }}
          restore-keys: plt-\${{ runner.os }}-
      - if: hashFiles('pkgs.lock.json') != ''
        run: ${run} plt pkg lock --check
      - run: ${/^[\w -]+$/.test(job) ? job : JSON.stringify(job)}
`,
  );
  return true;
}
