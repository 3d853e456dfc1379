import type { ManualEvent, StepEvent, TestEvent, TestsEvent } from '../src/index.ts';

export const step = (fields: Partial<StepEvent> = {}): StepEvent => ({
  type: 'step',
  project: 'tally',
  step: 'compile',
  status: 'success',
  messages: [],
  ...fields,
});

export const manual = (fields: Partial<ManualEvent> = {}): ManualEvent => ({
  type: 'manual',
  file: 'tally/tally.scrbl',
  project: 'tally',
  status: 'success',
  page: 'dist/docs/tally/index.html',
  messages: [],
  ...fields,
});

export const passed = (file: string, fields: Partial<TestEvent> = {}): TestEvent => ({
  type: 'test',
  file,
  project: 'tally',
  status: 'passed',
  reused: false,
  failed: 0,
  total: 2,
  milliseconds: 120,
  output: '',
  explained: fields.output ? [{ text: fields.output }] : [],
  ...fields,
});

/** One of its two checks has failed. */
export const failed = (file: string, fields: Partial<TestEvent> = {}): TestEvent =>
  passed(file, {
    status: 'failed',
    failed: 1,
    output: 'FAILURE',
    failure: {
      reason: '1 of 2 failed',
      place: `${file}:6:2`,
      checks: [
        { name: 'sums', message: 'check-equal?: 4 < 3', details: 'FAILURE', file, line: 6, column: 2 },
      ],
      onlyChecks: true,
      command: `plt test ${file}`,
      rerun: [`plt test --case sums ${file}`],
    },
    ...fields,
  });

export const skipped = (file: string): TestEvent =>
  passed(file, {
    status: 'skipped',
    total: 0,
    failure: {
      reason: 'not set up',
      place: `${file}:1:0`,
      checks: [],
      onlyChecks: false,
      command: '',
      rerun: [],
    },
  });

export const tests = (results: TestEvent[], fields: Partial<TestsEvent> = {}): TestsEvent => ({
  type: 'tests',
  success: results.every(({ failure }) => !failure),
  results,
  messages: [],
  ...fields,
});
