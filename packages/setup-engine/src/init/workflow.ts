import { allDependencies, pinsOf } from '@plt/catalog-client';
import { ownPackages } from '../session/catalog-packages.ts';
import type { Options } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { PackageManager } from './manifest.ts';
import { VERIFY_VALUE } from './weekly-workflow.ts';

interface WorkflowOptions {
  manager: PackageManager;
  nx: boolean;
  /** Publishes the manuals of the default branch. */
  pages: boolean;
  /** Passes `-x`. */
  onlySubmodules: boolean;
}

const GUI_MODULE = /^(racket\/gui(\.rkt|\/(?!dynamic))|mred\/|framework\/|2htdp\/universe|plot\/main)/;
const GUI_PACKAGES = ['gui', 'gui-lib'];
const EVEN_AFTER_FAILURE = '${{ !cancelled() }}';
const ON_DEFAULT_BRANCH =
  "github.event_name == 'push' && github.ref_name == github.event.repository.default_branch";

/** The text of a GitHub Actions workflow. */
export function workflowFor(
  session: Session,
  { manager, nx, pages, onlySubmodules }: WorkflowOptions,
): string {
  const { targets, outputs } = session.options;
  const { install, run } = manager;
  const start = `${usesGui(session) ? 'xvfb-run --auto-servernum ' : ''}${run}`;
  const flag = onlySubmodules && targets.test !== false ? ' -x' : '';
  const job = `${start} ${nx ? nxCommand(targets) : 'plt ci'}${flag}`;
  const lockCheck = `      - if: hashFiles('pkgs.lock.json') != ''\n        run: ${run} plt pkg lock --check\n`;
  const key = 'plt-${{ runner.os }}-${{ matrix.racket }}-';
  const store = `          path: ~/.cache/nx-plugin-plt\n          key: ${key}\${{ github.run_id }}-\${{ github.run_attempt }}`;
  return `name: Racket
on:
  push:
  pull_request:
  # racket-weekly.yml calls it with "verify", which does again all that would be reused.
  workflow_call:
    inputs:
      verify:
        type: boolean
        default: false

permissions:
  contents: read

env:
  PLT_STORE_LIMIT: 1G
  PLT_VERIFY: ${VERIFY_VALUE}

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
      - if: \${{ !cancelled() && steps.install.outcome == 'success' }}
        run: ${scalar(job)}
      - if: ${EVEN_AFTER_FAILURE}
        uses: actions/cache/save@v6
        with:
${store}
${pages ? publishing(outputs.docs) : ''}`;
}

function nxCommand({ setup, 'check-deps': check, test, docs }: Options['targets']): string {
  const names = [setup, check, test, docs].filter((name) => name !== false);
  const words = names.map((name) => (/^[\w:.-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`));
  return `nx run-many -t ${words.join(' ')}`;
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
