import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// `npm run test:quick` runs these beside the unit tests: one file for each of the job's main steps.
const QUICK = ['job', 'test-model', 'published'];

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
          include:
            process.env.PLT_TESTS === 'quick'
              ? QUICK.map((name) => `e2e/${name}.test.ts`)
              : ['e2e/**/*.test.ts'],
          globalSetup: 'e2e/harness/global-setup.ts',
          setupFiles: 'e2e/harness/file-setup.ts',
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
