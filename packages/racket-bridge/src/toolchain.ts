import { itemsOf, symbolName, textOf } from '@plt/sexp';
import { fromNative, join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { DerivedTable, signature, statIfPresent } from '@plt/workspace-files';
import { fromSource } from './collection.ts';
import { userEnvironment, type Environment } from './environment.ts';
import { findRacket } from './executable.ts';
import { askRacket } from './process/ask-racket.ts';

/** One Racket installation, as the user's environment sees it. Paths are absolute. */
export interface Toolchain {
  executable: string;
  version: string;
  /** Version, virtual machine, machine type and compile options. Bytecode is valid for one identity. */
  identity: string;
  installationName: string;
  /** `(system-type)` and `(system-library-subpath #f)`. */
  platform: string[];
  compiledRoots: string[];
  /** Searched before any link, so they win over the workspace. */
  collectionPaths: string[];
  linksFiles: string[];
  packageFolders: string[];
  config: string;
  /** The user's own add-on folder for this installation. */
  user: string;
  /** The installation's shared files, with its table of info files. */
  share: string;
  /** The folder under which Racket keeps those tables instead, if its configuration names one. */
  infoDomainRoot?: string;
  folders: { collects: string; doc: string; lib: string; include: string };
}

/** Variables that change the bytecode that Racket writes. */
const COMPILE_OPTION = /^PLT_(COMPILE_ANY|CS_|LINKLET_(COMPRESS|ANY)|ZO_ONCE_PLEASE)/;
/** Variables that change which Racket starts, or where it looks. */
const SEARCH_OPTION =
  /^(PLT(ADDONDIR|COLLECTS|COMPILEDROOTS|CONFIGDIR|USERHOME)|HOME|XDG_DATA_HOME|(ASDF|MISE)_RACKET_VERSION)$/;
/** Files by which a version manager's shim picks a Racket. */
const VERSION_FILES = ['.tool-versions', 'mise.toml', '.mise.toml'];

type Known = DerivedTable<{ circumstances: string; toolchain: Toolchain }>;

/** Whoever asks while Racket is still answering the same question waits for that answer. */
const running = new Map<string, Promise<Toolchain>>();

/** Asks Racket about itself only when the executable, its configuration or the environment has changed. */
export async function findToolchain(root: string, racket: string, given: Environment): Promise<Toolchain> {
  const env = userEnvironment(given);
  const executable = findRacket(root, racket, env);
  const circumstances = ({ config, folders }: Toolchain): string =>
    JSON.stringify([
      [executable, join(config, 'config.rktd'), join(folders.collects, 'racket/base.rkt')]
        .concat(VERSION_FILES.map((name) => join(root, name)))
        .map((file) => signature(statIfPresent(file))),
      settings(env, SEARCH_OPTION),
      settings(env, COMPILE_OPTION),
    ]);
  const table: Known = new DerivedTable(root, 'toolchain');
  const known = table.get(executable);
  if (known && known.circumstances === circumstances(known.toolchain)) return known.toolchain;
  const question = JSON.stringify([
    root,
    executable,
    settings(env, SEARCH_OPTION),
    settings(env, COMPILE_OPTION),
  ]);
  const answer =
    running.get(question) ?? probe(root, executable, env).finally(() => running.delete(question));
  running.set(question, answer);
  const toolchain = await answer;
  table.set(executable, { circumstances: circumstances(toolchain), toolchain });
  table.save();
  return toolchain;
}

export function forgetToolchain(root: string, { executable }: Toolchain): void {
  const table: Known = new DerivedTable(root, 'toolchain');
  table.delete(executable);
  table.save();
}

function settings(env: Environment, pattern: RegExp): string[] {
  const names = Object.keys(env).filter((name) => pattern.test(name) && env[name] !== undefined);
  return names.sort().map((name) => `${name}=${env[name]}`);
}

/** What a worker reads is observed with `file-or-directory-stat`, which came in 8.3.0.7. */
export function isTooOld(version: string): boolean {
  return (
    ([8, 3, 0, 7].map((least, index) => Number(version.split('.')[index] ?? 0) - least).find(Boolean) ?? 0) <
    0
  );
}

async function probe(root: string, executable: string, env: Environment): Promise<Toolchain> {
  const { reply, output, failure } = await askRacket({ executable, ...fromSource('probe'), cwd: root, env });
  if (!reply) {
    throw new UserError(`${executable} did not start as Racket does: ${output.trim() || failure}`, {
      hint: 'check the installation with `racket --version`, or name another in the setting `racket`',
    });
  }
  const entries = reply.map((entry) => itemsOf(entry) ?? []);
  const all = (name: string): string[] =>
    (entries.find(([key]) => symbolName(key) === name) ?? [])
      .slice(1)
      .map((value) => textOf(value)?.replace(/([^:])[/\\]$/, '$1') ?? '');
  const paths = (name: string): string[] => all(name).map(fromNative);
  const one = (name: string): string => paths(name)[0] ?? '';
  if (isTooOld(one('version')))
    throw new UserError(`${executable} is Racket ${one('version')}, which is too old for plt`, {
      hint: 'put Racket 8.7 or later first on PATH, or name one in the setting `racket`',
    });
  if (one('userPaths') === '' || one('modes') !== 'compiled') {
    throw new UserError(
      `${executable} is set to ignore the user's packages, or to keep bytecode in folders not named \`compiled\``,
      {
        hint: 'run Racket without -U and -c, and leave `use-compiled-file-paths` out of its configuration',
      },
    );
  }
  return {
    executable,
    version: one('version'),
    identity: [...all('identity'), ...settings(env, COMPILE_OPTION)].join(' '),
    installationName: one('installationName'),
    platform: all('platform'),
    compiledRoots: paths('compiledRoots'),
    collectionPaths: paths('collectionPaths').filter((path) => path !== join(one('user'), 'collects')),
    linksFiles: paths('linksFiles'),
    packageFolders: paths('packageFolders'),
    config: one('config'),
    user: one('user'),
    share: one('share'),
    infoDomainRoot: paths('infoDomainRoot')[0],
    folders: { collects: one('collects'), doc: one('doc'), lib: one('lib'), include: one('include') },
  };
}
