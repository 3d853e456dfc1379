// Names paths so that they hold in any checkout. A path outside the workspace is `//PLACE/PATH`, or absolute.
//
// Such a path may be fixed, or start from the checkout or from the home folder. It gets each name that it could have
// had for the run (see origins.ts), and a result is reused only where all of them lead to what the run saw.
import { homedir, tmpdir } from 'node:os';
import { ADDON_FOLDER, PROGRAMS_FOLDER, type Environment } from '@plt/racket-bridge';
import { delimiter, dirname, isAbsolute, join, relative, resolve, writtenForms } from '@plt/system';
import { isWithin, workspacePath } from '@plt/workspace-files';
import { CHECKOUT_PATH, type Input } from './input.ts';
import type { Checkout } from './checkout.ts';

/** Racket reads these to find modules, and to name them. What it finds is recorded in their place. */
const TABLES = /\/(links\.rktd|pkgs\.rktd|config\.rktd|\.LOCK[^/]*)$/;
const SYSTEM_FOLDER =
  /^(\/(usr|etc|opt|s?bin|lib\w*|proc|sys|dev|nix|System|Library)|[A-Z]:\/(Windows|Program Files[^/]*))(?=\/|$)/;

export const FROM_CHECKOUT = '//checkout/';

/** Where Racket and other programs make temporary files. A write is noted without links, and macOS has one in each. */
function temporaryFolders({ disk }: Checkout, env: Environment): string[] {
  const given = [env.TMPDIR || tmpdir(), '/var/tmp', '/usr/tmp', '/tmp'].map((folder) => resolve(folder));
  return [...given, ...given.map((folder) => disk.realPath(folder))];
}

const known = new WeakMap<Environment, Places>();

export class Places {
  readonly #checkout: Checkout;
  readonly #env: Environment;
  readonly #racket: [name: string, folder: string][];
  readonly #user: [name: string, folder: string][];
  readonly #temporary: string[];
  readonly #paths = new Map<string, string>();

  /** Most modules of a build share one environment. */
  static of(checkout: Checkout, env: Environment): Places {
    const last = known.get(env);
    const places = last && last.#checkout === checkout ? last : new Places(checkout, env);
    known.set(env, places);
    return places;
  }

  private constructor(checkout: Checkout, env: Environment) {
    const home = env.PLTUSERHOME || env.HOME || homedir();
    this.#checkout = checkout;
    this.#env = env;
    this.#temporary = temporaryFolders(checkout, env);
    this.#racket = Object.entries(checkout.racket.folders).filter(
      ([, folder]) => folder !== '' && !isWithin(checkout.root, folder),
    );
    this.#user = Object.entries({
      home,
      // Other programs take no notice of PLTUSERHOME.
      HOME: env.HOME || home,
      TMPDIR: this.#temporary[0] ?? '',
      // Without the variable, Racket prefers another folder than other programs do.
      'temp-dir': this.#temporary[env.TMPDIR || checkout.platform === 'win32' ? 0 : 1] ?? '',
      XDG_CONFIG_HOME: env.XDG_CONFIG_HOME || join(home, '.config'),
      XDG_DATA_HOME: env.XDG_DATA_HOME || join(home, '.local/share'),
      XDG_CACHE_HOME: env.XDG_CACHE_HOME || join(home, '.cache'),
    }).map(([name, folder]) => [name, folder && resolve(folder)]);
  }

  /** The path that a subject names here. */
  pathOf(subject: string): string {
    if (!subject.startsWith('//')) return subject;
    const path = this.#paths.get(subject) ?? this.#find(subject);
    this.#paths.set(subject, path);
    return path;
  }

  /** The same, if the subject starts from one of the user's own folders. */
  usersPathOf(subject: string): string | undefined {
    return this.#user.some(([name]) => isWithin(subject, `//${name}`)) ? this.pathOf(subject) : undefined;
  }

  #find(subject: string): string {
    const [, name, rest = ''] = /^\/\/([^/]*)\/?(.*)$/s.exec(subject) ?? [];
    const place = [...this.#racket, ...this.#user].find(([each]) => each === name);
    return resolve(place?.[1] ?? this.#checkout.root, rest);
  }

  /**
   * None for a file of our own. `variables` are those that the run has read. Nothing says what another program has
   * made of Racket's tables, so with `byProgram` the tables themselves count.
   */
  subjectsOf(path: string, variables: string[] = [], byProgram = false): string[] {
    const { root, racket } = this.#checkout;
    const local = workspacePath(root, path);
    const installed = this.inRacket(path);
    const isTable = byProgram ? path.includes('/.LOCK') : TABLES.test(path);
    if (isTable && (installed || isWithin(local, ADDON_FOLDER) || racket.linksFiles.includes(path)))
      return [];
    if (installed) return [installed];
    if (!isAbsolute(local)) return isWithin(local, PROGRAMS_FOLDER) ? [] : [local];
    if (this.isSystem(path) || racket.holds(path) || variables.some((name) => this.#leadsTo(name, path)))
      return [path];
    return [path, FROM_CHECKOUT + relative(root, path), ...within(this.#user, path)];
  }

  /** The innermost of the user's own folders, such as the home folder, that holds a path. */
  usersFolderOf(path: string): string | undefined {
    const folders = this.#user.flatMap(([, folder]) => (isWithin(path, folder) ? folder : []));
    return folders.sort((a, b) => b.length - a.length)[0];
  }

  /** A path's names from the user's own folders: all of them, or those that are in `outermost`. */
  fromUsersFolders(path: string, outermost?: string): string[] {
    return within(
      this.#user.filter(([, folder]) => outermost === undefined || isWithin(folder, outermost)),
      path,
    );
  }

  /** A result that holds the path of one of these folders serves only where that folder is the same. */
  heldIn(texts: (string | Uint8Array)[]): Input[] {
    const searched = texts.map((text) =>
      typeof text === 'string' ? text : Buffer.from(text.buffer, text.byteOffset, text.length),
    );
    const holds = (folder: string): boolean =>
      writtenForms(folder).some((form) => searched.some((text) => text.includes(form)));
    const { root } = this.#checkout;
    const variables = this.#user
      .filter(([, folder]) => folder.length > 1 && holds(folder))
      .flatMap(([name]) =>
        name === 'home' ? ['HOME', 'PLTUSERHOME'] : name === 'temp-dir' ? 'TMPDIR' : name,
      );
    return [
      ...(holds(root) ? [CHECKOUT_PATH] : []),
      ...variables.map((subject): Input => ({ kind: 'variable', subject })),
    ];
  }

  /** The name of a path in one of Racket's own folders. */
  inRacket(path: string): string | undefined {
    return within(this.#racket, path)[0];
  }

  /** Whether the path is on the way to the checkout, to Racket or to one of the user's own folders. */
  isAbovePlace(path: string): boolean {
    const folders = [...this.#racket, ...this.#user].map(([, folder]) => dirname(folder));
    return (
      path === dirname(path) || [this.#checkout.root, ...folders].some((folder) => isWithin(folder, path))
    );
  }

  isRackets(path: string): boolean {
    return this.#racket.some(([, folder]) => isWithin(path, folder));
  }

  /** A checkout in `/usr/src` can have neighbours of its own there. */
  isSystem(path: string): boolean {
    const top = SYSTEM_FOLDER.exec(path)?.[0];
    const { root } = this.#checkout;
    return top !== undefined && !isWithin(path, isWithin(root, top) ? join(root, '..') : root);
  }

  isTemporary(path: string): boolean {
    return this.#temporaryFolderOf(path) !== undefined;
  }

  /** `make-temporary-file` puts the time and a random number into a name, so no other run can ask for it. */
  hasRandomName(path: string): boolean {
    const folder = this.#temporaryFolderOf(path);
    return folder !== undefined && /\d{12}/.test(relative(folder, path));
  }

  #temporaryFolderOf(path: string): string | undefined {
    return isWithin(path, this.#checkout.root)
      ? undefined
      : this.#temporary.find((folder) => isWithin(path, folder));
  }

  /** A variable whose folder holds the checkout too, as HOME may, explains nothing. */
  #leadsTo(variable: string, path: string): boolean {
    return (this.#env[variable]?.split(delimiter) ?? []).some(
      (each) =>
        isAbsolute(each) && isWithin(path, resolve(each)) && !isWithin(this.#checkout.root, resolve(each)),
    );
  }
}

function within(places: [name: string, folder: string][], path: string): string[] {
  return places.flatMap(([name, folder]) =>
    isWithin(path, folder) ? `//${name}${path.slice(folder.length)}` : [],
  );
}
