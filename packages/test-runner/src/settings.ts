// How tests are run, from our options and from the flags of `raco test`.
import type { Mode } from '@plt/racket-bridge';
import type { TestDefaults, TestOptions } from '@plt/test-options';
import { UserError } from '@plt/user-error';
import { SETTINGS_FILE } from '@plt/workspace-session';

export type { TestOptions };

/** The options as they apply to one file, with their defaults and with the flags in `args`. */
export interface Settings {
  jobs: number | undefined;
  runIfAbsent: boolean;
  timeout: number | undefined;
  errortrace: boolean;
  cache: boolean;
  drdr: boolean;
  case: string | undefined;
  cover: boolean;
  coverMin: number | undefined;
  /** Default: `test`. */
  submodule: string | undefined;
  /** For `current-command-line-arguments`, after the file's own. */
  arguments: string[];
  /** False gives each file a new Racket. */
  fork: boolean;
  /** Every flag, if the real `raco test` is to have them. */
  handedOver: string[] | undefined;
}

const DRDR_SECONDS = 90;

/** An option wins over its default, and any `args` replace the default ones. */
export function settingsOf(options: TestOptions, defaults: TestDefaults = {}): Settings {
  const base = parsed(options.args?.length ? { ...defaults, args: [] } : defaults);
  if (base.handedOver)
    throw new UserError(
      `\`test.args\` has \`${defaults.args?.join(' ')}\`, which needs the real \`raco test\``,
      {
        location: { file: SETTINGS_FILE },
        hint: `leave out ${OTHER_FLAGS}, and give them after \`plt test --\``,
      },
    );
  const settings = parsed(options, base);
  const { cover, errortrace, handedOver } = settings;
  if (cover && (errortrace || handedOver?.includes('--errortrace')))
    throw new UserError('--cover and --errortrace cannot be used together', {
      hint: 'run the tests once with each',
    });
  if (handedOver && (cover || settings.case !== undefined))
    throw notBuiltIn(cover ? '--cover' : '--case', handedOver);
  return settings.drdr && !handedOver ? { ...settings, timeout: settings.timeout ?? DRDR_SECONDS } : settings;
}

/** Throws for an option of the whole run that the real `raco test`, with these flags, cannot serve. */
export function checkForRaco(options: TestOptions, flags: string[]): void {
  const name = (['bail', 'quiet', 'failed', 'junit'] as const).find((each) => options[each]);
  if (name) throw notBuiltIn(`--${name}`, flags);
}

/** For one of our options that the real `raco test` cannot serve. */
export function notBuiltIn(option: string, flags: string[]): UserError {
  return new UserError(
    `${option} cannot be used, since \`${flags.join(' ')}\` needs the real \`raco test\``,
    { hint: `leave it out, or ${OTHER_FLAGS}` },
  );
}

const OTHER_FLAGS =
  'the flags that are not among -x, -r, -j, -s, --timeout, --drdr, --errortrace, --process and ++arg';

export const modeOf = ({ cover, errortrace }: Settings): Mode | undefined =>
  cover ? 'coverage' : errortrace ? 'errortrace' : undefined;

/** What sets a run apart from a plain one of the same file. They share no result, and no history. */
export function variantOf({ cover, drdr, case: pattern }: Settings): string[] {
  return [
    ...(cover ? ['--cover'] : []),
    ...(drdr ? ['--drdr'] : []),
    ...(pattern === undefined ? [] : ['--case']),
  ];
}

function parsed(options: TestOptions, base?: Settings): Settings {
  const { args = [], jobs, timeout, errortrace = base?.errortrace ?? false, cache = true } = options;
  const given: Settings = {
    jobs: jobs === undefined ? base?.jobs : jobCount(jobs),
    runIfAbsent: options.runIfAbsent ?? base?.runIfAbsent ?? true,
    timeout: timeout === undefined ? base?.timeout : seconds(timeout),
    errortrace,
    cache,
    drdr: options.drdr ?? base?.drdr ?? false,
    case: options.case === undefined ? undefined : String(options.case),
    cover: options.cover === true || options.coverMin !== undefined,
    coverMin: options.coverMin === undefined ? undefined : percentage(options.coverMin),
    submodule: base?.submodule,
    arguments: base?.arguments ?? [],
    fork: base?.fork ?? true,
    handedOver: undefined,
  };
  const settings = { ...given, arguments: [...given.arguments] };
  const words = [...args];
  while (words.length > 0) {
    if (takeFlag(words, settings)) continue;
    const jobFlags = given.jobs === undefined ? [] : ['-j', String(given.jobs)];
    return { ...given, handedOver: [...flagsOf({ ...given, case: undefined }), ...jobFlags, ...args] };
  }
  return settings;
}

/** The flags that give these settings, as far as they bear on a verdict. */
export function flagsOf(settings: Settings): string[] {
  const { runIfAbsent, timeout, errortrace, drdr, submodule, fork } = settings;
  return [
    ...(runIfAbsent ? [] : ['-x']),
    ...(drdr ? ['--drdr'] : []),
    ...(settings.case === undefined ? [] : ['--case', settings.case]),
    ...(timeout === undefined || (drdr && timeout === DRDR_SECONDS) ? [] : ['--timeout', String(timeout)]),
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
  else if (flag === '--drdr') settings.drdr = true;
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

function percentage(given: string | number): number {
  const number = Number(/^\d*\.?\d+(?=%?$)/.exec(String(given))?.[0]);
  if (number <= 100) return number;
  throw new UserError(`the minimum of coverage must be a percentage from 0 to 100, but it is ${given}`);
}

function seconds(given: string | number): number {
  const number = Number(given);
  if (Number.isFinite(number) && number > 0) return number;
  throw new UserError(`the timeout must be a number of seconds above 0, but it is ${given}`);
}
