import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { readIfPresent } from '@plt/atomic-file';
import { STATE_FOLDER } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { locate } from '@plt/sexp';
import { UserError } from '@plt/user-error';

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

/** The plugin's options, as written in nx.json. The reference in docs/ is generated from these comments. */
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
  /** A name on PATH, an absolute path, or a path from the workspace root. Default: `racket`. */
  racket?: string;
  /** How many Racket processes compile at once. Each takes 200 to 700 MB. Default: one for each core, up to 8. */
  workers?: number;
  /** The folders for launchers, `.plt` archives, manuals, programs, zips and coverage. Default: `dist/bin`, and so on. */
  outputs?: { bin?: string; plt?: string; docs?: string; exe?: string; pkgs?: string; coverage?: string };
  /** The documentation site that manuals link to. Default: the public one for Racket's version. */
  docsSite?: string;
  /** By target: another name for it, or `false` to switch it off. `plt ci` too leaves out a target that is off. */
  targets?: Partial<Record<TargetKind, string | false>>;
}

export interface Options {
  collects: string[];
  folders: string[];
  exclude: string[];
  packageName: string | undefined;
  catalogs: string[] | undefined;
  racket: string;
  workers: number | undefined;
  outputs: typeof OUTPUTS;
  outputFolders: string[];
  docsSite: string | undefined;
  targets: Record<TargetKind, string | false>;
}

const PLUGIN = 'nx-plugin-plt';
const OUTPUTS = {
  bin: 'dist/bin',
  plt: 'dist/plt',
  docs: 'dist/docs',
  exe: 'dist/exe',
  pkgs: 'dist/pkgs',
  coverage: 'dist/coverage',
};

/** The nearest Nx workspace around `cwd`; else the nearest folder set up before, or laid out as a workspace. */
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
    repository.find(holding(STATE_FOLDER, 'collects', '.git')) ??
    repository.findLast(holding(...INFO_FILE_NAMES)) ??
    resolve(cwd)
  );
}

/** The options that nx.json gives the plugin, or the defaults where there is no such file. */
export function readOptions(root: string): Options {
  const text =
    readIfPresent(join(root, 'nx.json'))
      ?.toString()
      .replace(/^\uFEFF/, '') ?? '{}';
  const errors: ParseError[] = [];
  const { plugins } = Object(parse(text, errors, { allowTrailingComma: true })) as { plugins?: unknown };
  if (errors[0]) {
    const location = locate(text, errors[0].offset, 'nx.json');
    throw new UserError(`this is not JSON (${printParseErrorCode(errors[0].error)})`, { location });
  }
  const entries = (Array.isArray(plugins) ? plugins : []) as ({
    plugin?: unknown;
    options?: unknown;
  } | null)[];
  return checkOptions(entries.find((entry) => entry?.plugin === PLUGIN)?.options);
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
  ];
  const { collects = 'collects', racket = 'racket', workers, ...rest } = section('', given, known);
  if (typeof racket !== 'string' || racket === '')
    throw wrong('racket', "the name or path of Racket's executable", racket);
  if (workers !== undefined && !(typeof workers === 'number' && Number.isInteger(workers) && workers > 0)) {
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
    racket,
    workers,
    outputs,
    outputFolders: Object.values(outputs),
    docsSite: site(rest.docsSite),
    targets: targetNames(section('targets', rest.targets, TARGETS)),
  };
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
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw wrong(name || 'options', 'an object', value);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown === undefined) return value as Record<string, unknown>;
  throw new UserError(`${PLUGIN} has no option \`${name && `${name}.`}${unknown}\``, {
    location: { file: 'nx.json' },
    hint: `the choices are ${known.join(', ')}`,
  });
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
  return new UserError(
    `the option \`${name}\` of ${PLUGIN} must be ${expected}, but it is ${JSON.stringify(given)}`,
    {
      location: { file: 'nx.json' },
    },
  );
}
