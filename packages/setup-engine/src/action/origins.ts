// How a run came by its paths. A path belongs to the checkout, or to the home folder, only if it was reached from there.
// One that is written out in full leads to the same place from every checkout.
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { ancestors, isWithin, STATE_FOLDER, workspacePath } from '@plt/collection-graph';
import type { Observation } from '@plt/racket-bridge';
import type { Input } from './input.ts';
import { isBytecode } from './outputs.ts';
import { FROM_CHECKOUT } from './places.ts';
import type { Present } from './present.ts';
import type { World } from './world.ts';

/** A larger file is data, and no program takes its paths from it. */
const LARGEST_TEXT = 8 * 2 ** 20;

/** Whether a file matches a pattern, by the pattern and the file's hash. */
const matches = new WeakMap<World, Map<string, boolean>>();

export class Origins {
  readonly #present: Present;
  readonly #seen: Observation;
  readonly #files: string[];
  readonly #texts: string[];
  readonly #variables: string[];
  readonly #written = new Map<string, boolean>();

  /** `sources` are those of the workspace's modules that it depends on, and `given` is what it was told beforehand. */
  constructor(present: Present, seen: Observation, sources: string[], given: string) {
    const { places, world } = present;
    const { root, disk } = world;
    // What tools derive from a checkout may hold its path, and is derived anew in another.
    const isUsers = (path: string): boolean =>
      !places.isSystem(path) &&
      !places.isRackets(path) &&
      !isBytecode(path) &&
      !workspacePath(root, path)
        .split('/')
        .some((part) => [STATE_FOLDER, '.git', 'node_modules'].includes(part));
    const read = (wanted: string): string[] =>
      seen.paths.flatMap(({ kind, path, value }) => (kind === wanted && value !== '' ? path : []));
    const targets = read('link')
      .filter((path) => isWithin(path, root))
      .map((path) => disk.contentOf(path))
      .flatMap((content) => (content.kind === 'link' ? content.target : []));
    this.#present = present;
    this.#seen = seen;
    this.#files = [...new Set([...sources.map((file) => resolve(root, file)), ...read('file')])].filter(
      isUsers,
    );
    this.#texts = [given, ...targets];
    this.#variables = [...seen.variables, ...(seen.searchedPath || seen.traced ? ['PATH'] : [])];
  }

  /** A run that knows the checkout by its name would find other files, or none, in another. */
  get ties(): Input[] {
    const { root } = this.#present.world;
    const isNamed = this.#seen.reentered.includes(root) || this.#isWrittenOut(root);
    return isNamed ? [{ kind: 'checkout', subject: 'name' }] : [];
  }

  /**
   * The names that a path may have had for the run; see places.ts. Each that leads to something else in another
   * checkout costs the result. A name from the checkout seldom does that for a path that is not there.
   */
  subjectsOf(path: string, isThere: boolean): string[] {
    const { places, world } = this.#present;
    const { traced, tables, exited } = this.#seen;
    const all = places.subjectsOf(path, this.#variables, traced?.code === 'program' || tables.includes(path));
    if (all.length < 2) return all;

    const anchor = this.#anchorOf(path);
    const shared = [...ancestors(path)].find((folder) => isWithin(world.root, folder)) ?? '/';
    const isWritten = this.#isWrittenOut(
      [...ancestors(path)].find((each) => dirname(each) === shared) ?? path,
    );
    // Without `..`, a run can still take the checkout's path apart. That explains a path that is near the checkout.
    const isNear =
      anchor === undefined ? shared !== '/' || dirname(world.root) === '/' : shared.length > anchor.length;
    const fromPlace = places.fromUsersFolders(path, anchor);
    return all.filter((subject) => {
      if (isAbsolute(subject) && !subject.startsWith('//')) return anchor === undefined || isWritten;
      if (subject.startsWith(FROM_CHECKOUT)) return exited.includes(world.root) || ((isNear || !isThere) && !isWritten);
      return fromPlace.includes(subject) && (anchor !== undefined || !isWritten);
    });
  }

  /** The innermost of the user's folders that holds the path, and that the run has asked for. Any program may have. */
  #anchorOf(path: string): string | undefined {
    const { places } = this.#present;
    const asked = this.#seen.traced ? [path] : this.#seen.anchors.filter((anchor) => isWithin(path, anchor));
    return asked
      .flatMap((each) => places.usersFolderOf(each) ?? [])
      .sort((a, b) => b.length - a.length)
      .at(0);
  }

  /** Whether the path stands in anything that the run has read: whole, in pieces, or from the home folder. */
  #isWrittenOut(path: string): boolean {
    const known = this.#written.get(path);
    if (known !== undefined) return known;
    const pattern = patternFor(path, this.#present.places.pathOf('//home'));
    const isWritten =
      this.#texts.some((text) => pattern.test(text)) ||
      this.#files.some((file) => this.#holds(file, pattern));
    this.#written.set(path, isWritten);
    return isWritten;
  }

  #holds(file: string, pattern: RegExp): boolean {
    const { world } = this.#present;
    const known = matches.get(world) ?? new Map<string, boolean>();
    matches.set(world, known);
    const content = world.disk.contentOf(world.disk.realPath(file));
    if (content.kind !== 'file' || content.size > LARGEST_TEXT) return false;
    const key = `${content.hash} ${pattern.source}`;
    if (!known.has(key)) known.set(key, pattern.test(world.disk.read(file).toString()));
    return known.get(key) === true;
  }
}

/** Between two parts of a path: a slash, or the end of one string and the start of the next, as `build-path` takes them. */
const BETWEEN = `(?:[/\\\\]+|/?["']\\s*,?\\s*["']/?)`;
const HOME = `(?:~|\\bHOME\\b|\\bhome-dir\\b)[/"'})\\s]+`;

function patternFor(path: string, home: string): RegExp {
  const parts = (text: string): string =>
    text
      .split(/[/\\]/)
      .filter(Boolean)
      .map((part) => part.replace(/[^\p{L}\p{N}_-]/gu, (character) => `\\u{${codeOf(character)}}`))
      .join(BETWEEN);
  const whole = `(?<![\\w.~})-])${path.startsWith('/') ? '/' : ''}${parts(path)}`;
  const fromHome = isWithin(path, home) && path !== home ? [HOME + parts(relative(home, path))] : [];
  return new RegExp(`(?:${[whole, ...fromHome].join('|')})(?![\\w-]|\\.\\w)`, 'u');
}

const codeOf = (character: string): string => (character.codePointAt(0) ?? 0).toString(16);
