// How tests are run, from our options and from the flags of `raco test`.
import { UserError } from '@plt/user-error';

export interface TestOptions {
  /** Flags for `raco test`. If one is not among ours, the real `raco test` runs, and nothing is reused. */
  args?: string[];
  /** How many files run at once. Default: one for each core. */
  jobs?: number | string;
  /** False skips a file that has no `test` submodule, as `raco test -x` does. */
  runIfAbsent?: boolean;
  /** The seconds that a file may take, unless `test-timeouts` or its `config` submodule says otherwise. */
  timeout?: number | string;
  errortrace?: boolean;
  /** False runs every file, and stores nothing. */
  cache?: boolean;
}

export interface Settings {
  jobs: number | undefined;
  runIfAbsent: boolean;
  timeout: number | undefined;
  errortrace: boolean;
  cache: boolean;
  /** Default: `test`. */
  submodule: string | undefined;
  /** For `current-command-line-arguments`, after the file's own. */
  arguments: string[];
  /** False gives each file a new Racket. */
  fork: boolean;
  /** Every flag, if the real `raco test` is to have them. */
  handedOver: string[] | undefined;
}

export function settingsOf(options: TestOptions): Settings {
  const { args = [], jobs, runIfAbsent = true, timeout, errortrace = false, cache = true } = options;
  const given: Settings = {
    jobs: jobs === undefined ? undefined : jobCount(jobs),
    runIfAbsent,
    timeout: timeout === undefined ? undefined : seconds(timeout),
    errortrace,
    cache,
    submodule: undefined,
    arguments: [],
    fork: true,
    handedOver: undefined,
  };
  const settings = { ...given, arguments: [] };
  const words = [...args];
  while (words.length > 0) {
    if (takeFlag(words, settings)) continue;
    const jobFlags = given.jobs === undefined ? [] : ['-j', String(given.jobs)];
    return { ...given, handedOver: [...flagsOf(given), ...jobFlags, ...args] };
  }
  return settings;
}

/** The flags that give these settings, as far as they bear on a verdict. */
export function flagsOf(settings: Settings): string[] {
  const { runIfAbsent, timeout, errortrace, submodule, fork } = settings;
  return [
    ...(runIfAbsent ? [] : ['-x']),
    ...(timeout === undefined ? [] : ['--timeout', String(timeout)]),
    ...(errortrace ? ['--errortrace'] : []),
    ...(submodule === undefined ? [] : ['-s', submodule]),
    ...(fork ? [] : ['--process']),
    ...settings.arguments.flatMap((word) => ['++arg', word]),
  ];
}

/** Says whether the first flag is one of ours. */
function takeFlag(words: string[], settings: Settings): boolean {
  const flag = words.shift() ?? '';
  if (/^(-x|--no-run-if-absent)$/.test(flag)) settings.runIfAbsent = false;
  else if (/^(-r|--run-if-absent)$/.test(flag)) settings.runIfAbsent = true;
  else if (flag === '--errortrace') settings.errortrace = true;
  else if (flag === '--process') settings.fork = false;
  else {
    const value = words.shift();
    if (value === undefined) return false;
    if (/^(-j|--jobs)$/.test(flag)) settings.jobs = jobCount(value);
    else if (flag === '--timeout') settings.timeout = seconds(value);
    else if (flag === '++arg') settings.arguments.push(value);
    else if (flag === '++args') settings.arguments.push(...(value.match(/\S+/g) ?? []));
    else if (/^(-s|--submodule)$/.test(flag) && settings.submodule === undefined) settings.submodule = value;
    else return false;
  }
  return true;
}

function jobCount(given: string | number): number {
  const number = Number(given);
  if (Number.isInteger(number) && number > 0) return number;
  throw new UserError(`the number of jobs must be a whole number from 1 up, but it is ${given}`);
}

function seconds(given: string | number): number {
  const number = Number(given);
  if (Number.isFinite(number) && number > 0) return number;
  throw new UserError(`the timeout must be a number of seconds above 0, but it is ${given}`);
}
