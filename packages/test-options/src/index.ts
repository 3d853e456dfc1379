// The options of a run of tests. The flags of `plt test`, the options of Nx's `test` target, the `test` section of
// plt.json and their types all come from this table. After a change, run `npm run reference`.

interface Values {
  boolean: boolean;
  /** A command line gives text. */
  number: number | string;
  string: string;
  array: string[];
}

export interface TestOption {
  type: keyof Values;
  description: string;
  /** As Commander takes them. Without them, `plt test` lacks the option. */
  flags?: string;
  /** What the flag does, if the description would not say that. */
  help?: string;
  conflicts?: readonly string[];
  /** Nx's target lacks it, or has a short name for it too. */
  nx?: false | { alias: string };
  /** Set if plt.json can give a default. `schema` is JSON Schema for what `accepts` asks beyond the type. */
  setting?: { expected: string; accepts(value: unknown): boolean; schema?: object };
}

const SWITCH = {
  expected: 'true or false',
  accepts: (value: unknown): boolean => typeof value === 'boolean',
};

const TABLE = {
  args: {
    type: 'array',
    description: 'flags for `raco test`, such as ["-s", "slow"]. Under Nx, a lone entry is split at spaces',
    setting: {
      expected: 'a list of strings',
      accepts: (value) => Array.isArray(value) && value.every((each) => typeof each === 'string'),
    },
  },
  jobs: {
    type: 'number',
    flags: '-j, --jobs <n>',
    description: 'run this many files at once (default: one for each core)',
    nx: { alias: 'j' },
    setting: {
      expected: 'a whole number from 1 up',
      accepts: (value) => Number.isInteger(value) && Number(value) > 0,
      schema: { type: 'integer', minimum: 1 },
    },
  },
  runIfAbsent: {
    type: 'boolean',
    flags: '-x, --no-run-if-absent',
    description: 'false passes over files that have no `test` submodule',
    help: 'pass over files that have no `test` submodule',
    setting: SWITCH,
  },
  x: { type: 'boolean', description: 'the short form of --no-run-if-absent' },
  watch: {
    type: 'boolean',
    flags: '--watch',
    description: 'after each save, run the files that it reaches',
    help: 'after each save, run the files that it reaches; keys: a (all), f (failed), q (quit)',
  },
  poll: {
    type: 'boolean',
    flags: '--poll',
    description: 'with --watch, look for changes at intervals',
    nx: false,
  },
  cache: {
    type: 'boolean',
    flags: '--no-cache',
    description: 'false runs every file, and stores no pass',
    help: 'run every file, and store no pass',
  },
  verify: {
    type: 'boolean',
    flags: '--verify',
    description: 'do again, in new processes, all that would be reused, and fail on a difference',
    conflicts: ['watch', 'cache'],
    nx: false,
  },
  verbose: {
    type: 'boolean',
    flags: '-v, --verbose',
    description: 'name each file that runs, even one with no checks, and say why',
    nx: false,
  },
  quiet: {
    type: 'boolean',
    flags: '-q, --quiet',
    description: 'print only failures, warnings and the totals',
    conflicts: ['verbose'],
  },
  failed: {
    type: 'boolean',
    flags: '--failed',
    description: 'run only the files that failed when they last ran',
    conflicts: ['cover', 'coverMin'],
  },
  bail: { type: 'boolean', flags: '--bail', description: 'stop at the first file that fails' },
  shard: {
    type: 'string',
    flags: '--shard <i/n>',
    description: 'I/N, such as 2/3: run only that part of the files',
    help: 'run only this part of the files',
  },
  junit: {
    type: 'string',
    flags: '--junit <file>',
    description:
      'write a JUnit report to this path from the workspace root. Collections that name one file share it',
    help: 'write a JUnit report',
  },
  errortrace: {
    type: 'boolean',
    flags: '--errortrace',
    description: 'trace errors through every expression',
  },
  timeout: {
    type: 'number',
    flags: '--timeout <seconds>',
    description: 'fail a file that takes more seconds than this',
    setting: {
      expected: 'a number of seconds above 0',
      accepts: (value) => typeof value === 'number' && value > 0,
      schema: { exclusiveMinimum: 0 },
    },
  },
  drdr: {
    type: 'boolean',
    flags: '--drdr',
    description: 'judge as the package server does: stderr fails a file, and each has a new home folder',
    setting: SWITCH,
  },
  case: {
    type: 'string',
    flags: '--case <pattern>',
    description: 'run only the rackunit cases and suites whose names match, and store no pass',
  },
  list: {
    type: 'boolean',
    flags: '--list',
    description: 'print the files that would run, and run none',
    conflicts: ['watch', 'junit', 'json'],
  },
  cover: {
    type: 'boolean',
    flags: '--cover',
    description: 'measure coverage, and report it in dist/coverage/',
  },
  coverMin: {
    type: 'number',
    flags: '--cover-min <percent>',
    description: "measure coverage, and fail if less than this percentage of the run's lines is covered",
  },
  coverMerge: {
    type: 'array',
    flags: '--cover-merge <path...>',
    description: "run nothing, and report these runs' coverage.json as one",
    conflicts: ['watch', 'list', 'shard', 'junit', 'case'],
    nx: false,
  },
} as const satisfies Record<string, TestOption>;

type Table = typeof TABLE;

export const TEST_OPTIONS: Record<string, TestOption> = TABLE;

export type TestOptions = { -readonly [Name in keyof Table]?: Values[Table[Name]['type']] };

/** What plt.json can give. It is JSON, so a number is a number. */
export type TestDefaults = {
  -readonly [
    Name in keyof Table as Table[Name] extends { setting: object } ? Name : never
  ]?: Table[Name]['type'] extends 'number' ? number : TestOptions[Name];
};
