// The npm scripts that must work in a fresh clone, with only Node and npm: hence plain JavaScript.
import { fail, run } from './bootstrap/command.js';
import { installDependencies } from './bootstrap/dependencies.js';
import { installRacket } from './bootstrap/racket.js';

const [name, ...args] = process.argv.slice(2);
const tsx = ['--import', 'tsx'];

// Each step is a list of arguments for Node.
const SCRIPTS = {
  prepare: { steps: [[...tsx, 'tools/build.ts', '--types']] },
  package: { steps: [[...tsx, 'tools/build.ts', '--tarball']] },
  demo: { needsRacket: true, steps: [[...tsx, 'tools/demo.ts']] },
  bench: { needsRacket: true, steps: [[...tsx, 'tools/benchmark/main.ts', ...args]] },
  test: {
    needsRacket: true,
    steps: [
      ['node_modules/eslint/bin/eslint.js', '.'],
      ['node_modules/prettier/bin/prettier.cjs', '--check', '.'],
      ['node_modules/typescript/bin/tsc', '--project', '.'],
      ['node_modules/vitest/vitest.mjs', 'run', ...args],
    ],
  },
};

const script = SCRIPTS[name] ?? fail(`Usage: node tools/run.js ${Object.keys(SCRIPTS).join('|')}`);
installDependencies({ onlyToBuild: name === 'prepare' });
if (script.needsRacket) installRacket();
for (const step of script.steps) run(process.execPath, step);
