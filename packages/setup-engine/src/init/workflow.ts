import { allDependencies, pinsOf } from '@plt/catalog-client';
import { ownPackages } from '../session/catalog-packages.ts';
import type { Options } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { PackageManager } from './manifest.ts';

export const WORKFLOW_FILE = '.github/workflows/racket.yml';

interface WorkflowOptions {
  manager: PackageManager;
  nx: boolean;
  /** Publishes the manuals of the default branch. */
  pages: boolean;
}

const GUI_MODULE = /^(racket\/gui(\.rkt|\/(?!dynamic))|mred\/|framework\/|2htdp\/universe|plot\/main)/;
const GUI_PACKAGES = ['gui', 'gui-lib'];
const EVEN_AFTER_FAILURE = '${{ !cancelled() }}';
const ON_DEFAULT_BRANCH =
  "github.event_name == 'push' && github.ref_name == github.event.repository.default_branch";

/** The text of a GitHub Actions workflow. */
export function workflowFor(session: Session, { manager, nx, pages }: WorkflowOptions): string {
  const { targets, outputs } = session.options;
  const { install, run } = manager;
  const start = `${usesGui(session) ? 'xvfb-run --auto-servernum ' : ''}${run}`;
  const step = (command: string, condition: string): string =>
    `      - if: ${condition}\n        run: ${scalar(`${start} ${command}`)}`;
  const lockCheck = `      - if: hashFiles('pkgs.lock.json') != ''\n        run: ${run} plt pkg lock --check\n`;
  const key = 'plt-${{ runner.os }}-${{ matrix.racket }}-';
  const store = `          path: ~/.cache/nx-plugin-plt\n          key: ${key}\${{ github.run_id }}-\${{ github.run_attempt }}`;
  return `name: Racket
on:
  push:
  pull_request:
  schedule:
    - cron: '23 4 * * 1'

permissions:
  contents: read

env:
  PLT_STORE_LIMIT: 1G

jobs:
  build:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # Add others, such as '8.18' or current.
        racket: [stable]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: Bogdanp/setup-racket@v1.15
        with:
          version: \${{ matrix.racket }}
      - id: install
        run: ${install}
      # The store: packages, bytecode, test results and manuals.
      - uses: actions/cache/restore@v6
        with:
${store}
          restore-keys: ${key}
${nx ? lockCheck : ''}\
${step(nx ? nxCommand(targets) : 'plt ci -x', "${{ !cancelled() && steps.install.outcome == 'success' }}")}
      # Once a week, all that was reused is done again and compared.
${step('plt ci -x --verify', "github.event_name == 'schedule'")}
      - if: ${EVEN_AFTER_FAILURE}
        uses: actions/cache/save@v6
        with:
${store}
${pages ? publishing(outputs.docs) : ''}`;
}

function nxCommand({ setup, 'check-deps': check, test, docs }: Options['targets']): string {
  const names = [setup, check, test, docs].filter((name) => name !== false);
  const words = names.map((name) => (/^[\w:.-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`));
  return `nx run-many -t ${words.join(' ')}${test === false ? '' : ' -x'}`;
}

function publishing(folder: string): string {
  return `      - if: ${ON_DEFAULT_BRANCH} && strategy.job-index == 0
        uses: actions/upload-pages-artifact@v5
        with:
          path: ${scalar(folder)}

  # In the repository's settings, Pages must have GitHub Actions as its source.
  pages:
    if: ${ON_DEFAULT_BRANCH}
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: \${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
`;
}

const scalar = (text: string): string => (/^[a-z][\w /-]*$/.test(text) ? text : JSON.stringify(text));

/** `racket/gui` opens the display as soon as it is loaded. */
function usesGui({ workspace, env, catalog }: Session): boolean {
  const imported = [...workspace.modules].flatMap(([file, { links }]) =>
    workspace.ownerOf(file)?.locked ? [] : links,
  );
  const declared = [
    ...ownPackages(workspace, env, { onFault: () => undefined }).flatMap(allDependencies),
    ...[...(catalog.lock?.packages.values() ?? [])].flatMap(pinsOf).flatMap(({ deps }) => deps),
  ];
  return (
    imported.some(({ kind, path }) => kind === 'lib' && GUI_MODULE.test(path)) ||
    declared.some(({ name }) => GUI_PACKAGES.includes(name))
  );
}
