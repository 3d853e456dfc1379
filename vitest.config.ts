import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Left to `npm run test:all`, so that `npm test` takes under 25 minutes on two cores.
const LONG = [
  'adoption',
  'anywhere',
  'archives',
  'ci',
  'daemon',
  'docs-target',
  'executables',
  'generators',
  'graph',
  'install',
  'installations',
  'nx-project',
  'overrides',
  'package-archives',
  'packages-raco',
  'packages-team',
  'planet',
  'published',
  'readme',
  'real-packages',
  'why',
];

export default defineConfig({
  test: {
    // The tests mostly wait for the programs that they run, so no core is kept for Vitest itself.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'unit',
          include: ['packages/*/test/**/*.test.ts'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['e2e/**/*.test.ts'],
          exclude: process.env.PLT_TESTS === 'usual' ? LONG.map((name) => `e2e/${name}.test.ts`) : [],
          globalSetup: 'e2e/harness/global-setup.ts',
          setupFiles: 'e2e/harness/file-setup.ts',
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
