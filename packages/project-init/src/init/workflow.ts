import { allDependencies, pinsOf } from '@plt/catalog-client';
import { type Options, ownPackages, type Session } from '@plt/workspace-session';
import type { CarriedOver, Run } from './carry-over.ts';
import { SCRIPT, type PltSource } from './plt-source.ts';
import { VERIFY_VALUE } from './weekly-workflow.ts';
import { axesOf, isAllLinux, jobSettings, packageSteps, STORE_FOLDERS, yamlLines } from './workflow-job.ts';

interface WorkflowOptions {
  source: PltSource;
  nx: boolean;
  /** Publishes the manuals of the default branch. */
  pages: boolean;
  /** Passes `-x`. */
  onlySubmodules: boolean;
  /** The job needs a display. */
  gui: boolean;
  carried: CarriedOver;
}

const GUI_MODULE = /^(racket\/gui(\.rkt|\/(?!dynamic))|mred\/|framework\/|2htdp\/universe|plot\/main)/;
const GUI_PACKAGES = ['gui', 'gui-lib'];
const XVFB = 'xvfb-run --auto-servernum';
const EVEN_AFTER_FAILURE = '${{ !cancelled() }}';
const ON_DEFAULT_BRANCH =
  "github.event_name == 'push' && github.ref_name == github.event.repository.default_branch";

/** The text of a GitHub Actions workflow. */
export function workflowFor(
  { targets, outputs }: Pick<Options, 'targets' | 'outputs'>,
  { source, nx, pages, onlySubmodules, gui, carried }: WorkflowOptions,
): string {
  const { runs, env } = carried;
  const { steps, run, plt } = installation(source, axesOf(runs));
  const xvfb = isAllLinux(runs) ? XVFB : `\${{ runner.os == 'Linux' && '${XVFB}' || '' }}`;
  const display = gui ? `${xvfb} ` : '';
  const flag = onlySubmodules && targets.test !== false ? ' -x' : '';
  const job = `${display}${nx ? `${run}${nxCommand(targets)}` : `${plt} ci`}${flag}`;
  const lockCheck = `      - if: hashFiles('pkgs.lock.json') != ''\n        run: ${plt} pkg lock --check\n`;
  const key = `plt-\${{ runner.os }}-${axesOf(runs)
    .map((name) => `\${{ matrix.${name} }}-`)
    .join('')}`;
  const store = `${yamlLines({ path: `${STORE_FOLDERS.join('\n')}\n` }, 10)}          key: ${key}\${{ github.run_id }}-\${{ github.run_attempt }}`;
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
${jobSettings(carried)}\
    steps:
      - uses: actions/checkout@v7
${packageSteps(carried)}${steps}
      # The store: packages, bytecode, test results and manuals.
      - uses: actions/cache/restore@v6
        with:
${store}
          restore-keys: ${key}
${nx ? lockCheck : ''}\
      - if: \${{ !cancelled() && steps.install.outcome == 'success' }}
        run: ${scalar(job)}
${Object.keys(env).length > 0 ? yamlLines({ env }, 8) : ''}\
      - if: ${EVEN_AFTER_FAILURE}
        uses: actions/cache/save@v6
        with:
${store}
${pages ? publishing(outputs.docs) : ''}`;
}

/** The steps that install Racket and `plt`, what goes before an installed command, and the command `plt`. */
function installation(source: PltSource, axes: (keyof Run)[]): { steps: string; run: string; plt: string } {
  const node = `      - uses: actions/setup-node@v7
        with:
          node-version: 22`;
  const inputs = axes
    .filter((name) => name !== 'os')
    .map((name) => `\n          ${name === 'racket' ? 'version' : name}: \${{ matrix.${name} }}`);
  const racket = `uses: Bogdanp/setup-racket@v1.15\n        with:${inputs.join('')}`;
  switch (source.kind) {
    case 'package': {
      const { install, run } = source.manager;
      const steps = `${node}\n      - ${racket}\n      - id: install\n        run: ${install}`;
      return { steps, run: `${run} `, plt: `${run} plt` };
    }
    case 'script':
      return { steps: `${node}\n      - id: install\n        ${racket}`, run: '', plt: `node ${SCRIPT}` };
    case 'download': {
      const steps = `      - ${racket}
      - id: install
        env:
          URL: ${JSON.stringify(source.url)}
          SHA256: '${source.sha256}'
        run: |
          mkdir -p "$RUNNER_TEMP/plt"
          cd "$RUNNER_TEMP/plt"
          curl --fail --silent --show-error --location --globoff --retry 3 --output plt "$URL"
          echo "$SHA256  plt" | sha256sum --check
          chmod +x plt
          pwd >> "$GITHUB_PATH"`;
      return { steps, run: '', plt: 'plt' };
    }
  }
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

const scalar = (text: string): string => (/^[a-z][\w ./-]*$/.test(text) ? text : JSON.stringify(text));

/** `racket/gui` opens the display as soon as it is loaded. */
export function usesGui({ workspace, env, catalog }: Session): boolean {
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
