// The kernel does not show which variables a program reads, so a traced run depends on nearly all of them.
import type { Observation } from '@plt/racket-bridge';
import { delimiter } from '@plt/system';
import { DerivedTable, sha1 } from '@plt/workspace-files';
import { nameOf, type Input, type InputTable } from './input.ts';
import type { CurrentInputs } from './current-inputs.ts';
import type { Checkout } from './checkout.ts';

/** CI, Nx, npm and terminals set these anew for each run. docs/tracing.md has the same lists. */
const OF_THE_RUN = [
  '(?:GITHUB|RUNNER|ACTIONS|CI|GITLAB|BUILDKITE|CIRCLE|NX|npm)_\\w+',
  '(?:PNPM|COREPACK)_\\w+|NODE_PATH|BERRY_BIN_FOLDER|PROJECT_CWD|LERNA_PACKAGE_NAME|FORCE_COLOR',
  'DISPLAY|PLT_(?:STORE|STORE_LIMIT|VERIFY|CATALOGS)',
  'BUILD_(?:ID|NUMBER|TAG|URL)',
  'INVOCATION_ID|JOURNAL_STREAM|SYSTEMD_EXEC_PID|INIT_CWD|XDG_SESSION_ID',
  'SSH_(?:AUTH_SOCK|CLIENT|CONNECTION|TTY)|TERM_SESSION_ID|TMUX_PANE|WINDOWID',
].join('|');
/** A shell sets these for itself, so their names in its binary mean nothing. */
const OF_THE_SHELL = 'PWD|OLDPWD|SHLVL|HOSTNAME';
/**
 * These say who runs the work, and where that user's folders and programs are. The tracer sees the paths that come of
 * them, so they count only where the user's own scripts name them. npm sets the last three.
 */
const OF_THE_USER =
  'HOME|PLTUSERHOME|PLT_USER_ADDON_DIR|TMPDIR|PATH|USER|LOGNAME|MAIL|SHELL|XDG_RUNTIME_DIR|XAUTHORITY|SUDO_\\w+|COLOR|EDITOR|NODE';

const PASSING = new RegExp(`^(?:${OF_THE_RUN}|${OF_THE_SHELL}|${OF_THE_USER}|_)$`);
const IS_OF_THE_USER = new RegExp(`^(?:${OF_THE_USER})$`);
const IN_BINARY = new RegExp(`\\b(?:${OF_THE_RUN})\\b`, 'g');
const IN_TEXT = new RegExp(`\\b(?:${OF_THE_RUN}|${OF_THE_SHELL}|${OF_THE_USER})\\b`, 'g');
/** What the loader reads, and the foreign libraries of Racket's distribution. */
const OF_LIBRARIES = /^(LD|FONTCONFIG|FC|FREETYPE|PANGO(CAIRO)?|CAIRO|PIXMAN|HB|G|GIO|SQLITE|XDG_DATA)_/;

type TracedCode = NonNullable<Observation['traced']>['code'];

/** The variables that such code depends on whatever it has read, in order, each with its value. */
export function variablesOf(
  { env, places, checkout }: CurrentInputs,
  code: TracedCode,
): [name: string, value: string][] {
  const counts = (name: string): boolean =>
    code === 'library' ? OF_LIBRARIES.test(name) : !PASSING.test(name);
  const home = places.pathOf('//HOME');
  return Object.keys(env)
    .filter(counts)
    .sort()
    .flatMap((name): [string, string][] => {
      const value = env[name];
      if (value === undefined) return [];
      // The checkout may be in the home folder.
      const portable = value.replaceAll(checkout.root, '\0');
      return [[name, home.length > 1 ? portable.replaceAll(`${home}/`, '~/') : portable]];
    });
}

/** Package managers add these to PATH, one for each folder above the checkout. */
const OF_NPM = /[/\\](node_modules[/\\]\.bin|node-gyp-bin)$/;

/** What of a variable's value a result depends on. */
export function significantPart({ checkout }: CurrentInputs, name: string, value: string): string {
  if (name === 'PATH')
    return value
      .split(delimiter)
      .filter((folder) => !OF_NPM.test(folder))
      .join(delimiter);
  // xvfb-run takes the first free number.
  const [, display] = (name === 'DISPLAY' && /^(?:unix)?:(\d+)(?:\.\d+)?$/.exec(value)) || [];
  return display !== undefined && checkout.disk.valueOf('kind', `/tmp/.X11-unix/X${display}`)
    ? 'a running server'
    : value;
}

const WHOLE = nameOf({ kind: 'environment', subject: 'program' });

/** A hash for each variable, if these inputs have the whole environment. */
export function eachVariable(
  current: CurrentInputs,
  inputs: InputTable = { [WHOLE]: '' },
): InputTable | undefined {
  const hashOf = (value: string): string => sha1(value.replaceAll(current.checkout.root, '\0'));
  if (!(WHOLE in inputs)) return undefined;
  return Object.fromEntries(variablesOf(current, 'program').map(([name, value]) => [name, hashOf(value)]));
}

/** One that is no longer as `eachVariable` gave it. */
export function changedVariable(current: CurrentInputs, before: InputTable | undefined): Input | undefined {
  const now = eachVariable(current) ?? {};
  const subject = before && Object.keys({ ...before, ...now }).find((name) => before[name] !== now[name]);
  return subject === undefined ? undefined : { kind: 'variable', subject };
}

/** The names that each file holds, by its hash. */
const tables = new WeakMap<Checkout, DerivedTable<string[]>>();

export function tracedVariables(
  { checkout, places }: CurrentInputs,
  { traced, paths, modules }: Observation,
): Input[] {
  if (!traced) return [];
  const environment: Input = { kind: 'environment', subject: traced.code };
  if (traced.code === 'library') return [environment];
  const table = tables.get(checkout) ?? new DerivedTable<string[]>(checkout.root, 'variables-named');
  tables.set(checkout, table);
  const namesIn = (file: string): string[] => {
    const hash = checkout.disk.valueOf('file', file);
    if (hash !== '' && !table.get(hash)) {
      const bytes = checkout.disk.read(file);
      table.set(hash, [...new Set(bytes.toString('latin1').match(bytes.includes(0) ? IN_BINARY : IN_TEXT))]);
    }
    return table.get(hash) ?? [];
  };
  // Bytecode is compressed, but Racket looks at the source beside it.
  const files = [...paths, ...modules].filter(({ kind, path }) => kind === 'file' && !path.endsWith('.zo'));
  const names = [
    ...traced.words.filter((word) => PASSING.test(word)),
    ...files.flatMap(({ path }) => {
      const isInstalled = places.isSystem(path) || places.isRackets(path);
      return namesIn(path).filter((name) => !isInstalled || !IS_OF_THE_USER.test(name));
    }),
  ];
  table.save();
  return [environment, ...[...new Set(names)].map((subject): Input => ({ kind: 'variable', subject }))];
}
