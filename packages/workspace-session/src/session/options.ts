import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { isPackageName, parseSource, withoutSecrets, type Overrides } from '@plt/catalog-client';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { dirname, isAbsolute, join, resolve } from '@plt/system';
import { TEST_OPTIONS, type TestDefaults } from '@plt/test-options';
import { UserError } from '@plt/user-error';
import { STATE_FOLDER } from '@plt/workspace-files';
import { closest, distance } from 'fastest-levenshtein';
import { asRacketSetting, isVersionRange } from './racket-versions.ts';
import { isTable, PLUGIN, readSettings, SETTINGS_FILE } from './settings-files.ts';

const TARGETS = [
  'fetch',
  'unpack',
  'pre-install-collection',
  'compile',
  'launcher',
  'install-collection',
  'setup',
  'clean',
  'pack',
  'check-deps',
  'test',
  'docs',
  'watch',
  'exe',
  'package',
] as const;
export type TargetKind = (typeof TARGETS)[number];
/** These give way where the options have given their name to another target. */
const YIELDING: TargetKind[] = ['exe', 'package'];

/** The settings, as written in plt.json or nx.json. The reference in docs/ is generated from these comments. */
export interface PluginOptions {
  /** Folders whose subfolders are collections. Default: `collects`. */
  collects?: string | string[];
  /** Folders of modules that are in no collection, each a project. `*` stands for any part of one name. */
  folders?: string | string[];
  /** Folders of packages or collections that are left out of the workspace. */
  exclude?: string | string[];
  /** The name of a package at the workspace root. Default: the repository's. */
  packageName?: string;
  /** Package catalogs, in order: URLs, or folders from the workspace root. Default: Racket's own setting. */
  catalogs?: string | string[];
  /**
   * The versions that the project needs, such as `>=8.10 <9`; or the executable, as a name on PATH, an absolute path, or
   * a path from the workspace root; or both. Default: any version, and `racket`.
   */
  racket?: string | { version?: string; executable?: string };
  /** How many Racket processes compile at once. Each takes 200 to 700 MB. Default: one for each core, up to 8. */
  workers?: number;
  /** The folders for launchers, `.plt` archives, manuals, programs, zips and coverage. Default: `dist/bin`, and so on. */
  outputs?: { bin?: string; plt?: string; docs?: string; exe?: string; pkgs?: string; coverage?: string };
  /** The documentation site that manuals link to. Default: the public one for Racket's version. */
  docsSite?: string;
  /** By target: another name for it, or `false` to switch it off. `plt ci` too leaves out a target that is off. */
  targets?: Partial<Record<TargetKind, string | false>>;
  /** Defaults of `args`, `jobs`, `runIfAbsent`, `timeout` and `drdr`, for `plt test`, `plt ci` and the `test` target. */
  test?: TestDefaults;
  /** By package name: another source for it, or `false` to do without it, whichever package asks for it. */
  overrides?: Record<string, string | false>;
}

export interface Options {
  collects: string[];
  folders: string[];
  exclude: string[];
  packageName: string | undefined;
  catalogs: string[] | undefined;
  racket: string;
  racketVersions: string | undefined;
  workers: number | undefined;
  outputs: typeof OUTPUTS;
  outputFolders: string[];
  docsSite: string | undefined;
  targets: Record<TargetKind, string | false>;
  test: TestDefaults;
  overrides: Overrides;
}

const OUTPUTS = {
  bin: 'dist/bin',
  plt: 'dist/plt',
  docs: 'dist/docs',
  exe: 'dist/exe',
  pkgs: 'dist/pkgs',
  coverage: 'dist/coverage',
};

const isCount = (value: unknown): boolean =>
  typeof value === 'number' && Number.isInteger(value) && value > 0;
const TEST_DEFAULTS = Object.entries(TEST_OPTIONS).flatMap(([key, { setting }]) =>
  setting ? { key, ...setting } : [],
);

/** It has no location yet. */
class WrongOption extends UserError {
  readonly option: string;

  constructor(option: string, reason: string, hint?: string) {
    super(reason, { hint });
    this.option = option;
  }
}

/** The nearest Nx workspace around `cwd`; else the nearest folder with settings, or set up before, or laid out as a workspace. */
export function findRoot(cwd: string): string {
  const folders = [resolve(cwd)];
  for (let last = resolve(cwd); last !== dirname(last); last = dirname(last)) folders.push(dirname(last));
  const holding =
    (...names: string[]) =>
    (folder: string): boolean =>
      names.some((name) => existsSync(join(folder, name)));
  const repository = folders.slice(0, folders.findIndex(holding('.git')) + 1 || undefined);
  return (
    folders.find(holding('nx.json')) ??
    repository.find(holding(SETTINGS_FILE)) ??
    repository.find(holding(STATE_FOLDER, 'collects', '.git')) ??
    repository.findLast(holding(...INFO_FILE_NAMES)) ??
    resolve(cwd)
  );
}

/** The options that plt.json and nx.json give, with a default for each that they do not. */
export function readOptions(root: string): Options {
  const { settings, locate } = readSettings(root);
  try {
    return checkOptions(settings);
  } catch (error) {
    if (!(error instanceof WrongOption)) throw error;
    throw new UserError(error.reason, { location: locate(error.option.split('.')), hint: error.hint });
  }
}

export function checkOptions(given: unknown): Options {
  const known = [
    'collects',
    'racket',
    'workers',
    'outputs',
    'docsSite',
    'targets',
    'folders',
    'packageName',
    'catalogs',
    'exclude',
    'test',
    'overrides',
  ];
  const { collects = 'collects', workers, ...rest } = section('', given, known);
  if (workers !== undefined && !isCount(workers)) {
    throw wrong('workers', 'a whole number from 1 up', workers);
  }
  const { packageName } = rest;
  if (packageName !== undefined && !(typeof packageName === 'string' && /^[\w-]+$/.test(packageName)))
    throw wrong('packageName', 'made of letters, digits, `_` and `-`', packageName);
  const folders = { ...OUTPUTS, ...section('outputs', rest.outputs, Object.keys(OUTPUTS)) };
  const outputs = Object.fromEntries(
    Object.entries(folders).map(([name, path]) => [name, output(name, path)]),
  ) as typeof OUTPUTS;
  return {
    collects: [...new Set([collects].flat().map((path) => folder('collects', path)))],
    folders: [rest.folders ?? []].flat().map((path) => folder('folders', path)),
    exclude: [rest.exclude ?? []].flat().map((path) => subfolder('exclude', path)),
    packageName,
    catalogs: rest.catalogs === undefined ? undefined : [rest.catalogs].flat().map(catalog),
    ...racketOf(rest.racket),
    workers: workers as number | undefined,
    outputs,
    outputFolders: Object.values(outputs),
    docsSite: site(rest.docsSite),
    targets: targetNames(section('targets', rest.targets, TARGETS)),
    test: testDefaults(rest.test),
    overrides: overridesOf(rest.overrides),
  };
}

function racketOf(given: unknown): Pick<Options, 'racket' | 'racketVersions'> {
  const setting = asRacketSetting(given);
  const expected = "the name or path of Racket's executable";
  if (setting !== undefined && !isTable(setting))
    throw wrong('racket', `a string of versions, or ${expected}`, given);
  const { executable = 'racket', version } = section('racket', setting, ['version', 'executable']);
  if (typeof executable !== 'string' || executable === '') throw wrong('racket', expected, executable);
  if (version !== undefined && !(typeof version === 'string' && isVersionRange(version)))
    throw wrong('racket', 'versions such as "8.18" or ">=8.10 <9"', version);
  return { racket: executable, racketVersions: version };
}

function testDefaults(given: unknown): TestDefaults {
  const defaults = section(
    'test',
    given,
    TEST_DEFAULTS.map(({ key }) => key),
  );
  for (const { key, expected, accepts } of TEST_DEFAULTS)
    if (defaults[key] !== undefined && !accepts(defaults[key]))
      throw wrong(`test.${key}`, expected, defaults[key]);
  return defaults;
}

function overridesOf(given: unknown = {}): Overrides {
  if (!isTable(given)) throw wrong('overrides', 'an object', given);
  const entries = Object.entries(given).map(([name, source]): [string, string | false] => {
    const option = `overrides.${name}`;
    if (!isPackageName(name))
      throw new WrongOption(option, `${JSON.stringify(name)} in \`overrides\` cannot name a package`);
    if (source === false) return [name, source];
    if (typeof source !== 'string' || isPackageName(source))
      throw wrong(option, 'a URL, a path such as "./vendor/tally", or false', source);
    try {
      parseSource(source);
    } catch (error) {
      throw error instanceof UserError ? new WrongOption(option, error.reason, error.hint) : error;
    }
    if (withoutSecrets(source) !== source)
      throw new WrongOption(
        option,
        `the option \`${option}\` has a user, a password or a token, which the lock would record`,
        'give the address without it',
      );
    return [name, source];
  });
  return new Map(entries);
}

function targetNames(given: Record<string, unknown>): Options['targets'] {
  const kinds = new Map<string, TargetKind>();
  const entries = TARGETS.map((kind) => {
    const name =
      given[kind] ?? (YIELDING.includes(kind) && Object.values(given).includes(kind) ? false : kind);
    if (name === false) return [kind, false];
    if (typeof name !== 'string' || name === '')
      throw wrong(`targets.${kind}`, "a target's name, or false", name);
    if (kinds.has(name))
      throw wrong(`targets.${kind}`, `a name that \`${kinds.get(name)}\` does not have`, name);
    kinds.set(name, kind);
    return [kind, name];
  });
  return Object.fromEntries(entries) as Options['targets'];
}

function section(name: string, value: unknown, known: readonly string[]): Record<string, unknown> {
  if (value === undefined) return {};
  if (!isTable(value)) throw wrong(name || 'options', 'an object', value);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown === undefined) return value;
  const option = `${name && `${name}.`}${unknown}`;
  const like = closest(unknown, known);
  const suggestion =
    distance(unknown, like) <= Math.max(2, like.length / 3) ? `did you mean \`${like}\`? ` : '';
  throw new WrongOption(
    option,
    `${PLUGIN} has no option \`${option}\``,
    `${suggestion}the choices are ${known.join(', ')}`,
  );
}

function folder(name: string, value: unknown): string {
  const path =
    typeof value === 'string' && value !== '' ? posix.normalize(value).replace(/(.)\/$/, '$1') : '..';
  if (isAbsolute(path) || path.split('/')[0] === '..')
    throw wrong(name, 'a folder inside the workspace', value);
  return path;
}

function catalog(value: unknown): string {
  if (typeof value !== 'string' || value === '') throw wrong('catalogs', 'a list of URLs and folders', value);
  return value;
}

function site(value: unknown): string | undefined {
  if (
    value === undefined ||
    (typeof value === 'string' && /^(https?|file):\/\//.test(value) && URL.canParse(value))
  )
    return value;
  throw wrong('docsSite', 'the URL of a documentation site', value);
}

const output = (name: string, value: unknown): string => subfolder(`outputs.${name}`, value);

function subfolder(name: string, value: unknown): string {
  const path = folder(name, value);
  if (path === '.') throw wrong(name, 'a folder of its own', value);
  return path;
}

function wrong(name: string, expected: string, given: unknown): UserError {
  return new WrongOption(
    name,
    `the option \`${name}\` of ${PLUGIN} must be ${expected}, but it is ${JSON.stringify(given)}`,
  );
}
