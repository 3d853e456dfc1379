// The npm scripts that must work in a fresh clone, with only Node and npm: hence plain JavaScript.
import { fail, runInTurn } from './bootstrap/command.js';
import { installDependencies } from './bootstrap/dependencies.js';
import { installRacket } from './bootstrap/racket.js';

const [name, ...args] = process.argv.slice(2);
const tsx = ['--import', 'tsx'];

const TESTS = {
  needsRacket: true,
  checks: [
    ['node_modules/eslint/bin/eslint.js', '.'],
    ['node_modules/prettier/bin/prettier.cjs', '--check', '.'],
    ['node_modules/typescript/bin/tsc', '--project', '.'],
  ],
  steps: [['node_modules/vitest/vitest.mjs', 'run', ...args]],
};

// Each step is a list of arguments for Node. `checks` run beside the steps, whose start keeps only one core busy.
const SCRIPTS = {
  prepare: { steps: [[...tsx, 'tools/build.ts', '--types']] },
  package: { steps: [[...tsx, 'tools/build.ts', '--tarball', '--executable']] },
  demo: { needsRacket: true, steps: [[...tsx, 'tools/demo.ts']] },
  bench: { needsRacket: true, steps: [[...tsx, 'tools/benchmark/main.ts', ...args]] },
  test: TESTS,
  'test:quick': { ...TESTS, env: { PLT_TESTS: 'quick' } },
  // The same tests as `test`, with nothing done to make Nx's processes start sooner.
  'test:all': { ...TESTS, env: { PLT_TESTS: 'all' } },
};

const script = SCRIPTS[name] ?? fail(`Usage: node tools/run.js ${Object.keys(SCRIPTS).join('|')}`);
installDependencies({ onlyToBuild: name === 'prepare' });
if (script.needsRacket) installRacket();
Object.assign(process.env, script.env);
const [checked, done] = await Promise.all([script.checks ?? [], script.steps].map(runInTurn));
if (!checked) fail('The linter, the formatter or the type checker has found a fault; see above.');
if (!done) process.exit(1);
