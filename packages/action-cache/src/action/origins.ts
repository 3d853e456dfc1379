// How a run came by its paths. A path belongs to the checkout, or to the home folder, only if it was reached from there.
// One that is written out in full leads to the same place from every checkout.
import type { Observation } from '@plt/racket-bridge';
import { dirname, isAbsolute } from '@plt/system';
import { ancestors, isWithin, STATE_FOLDER, workspacePath } from '@plt/workspace-files';
import type { Input } from './input.ts';
import { isBytecode } from './outputs.ts';
import { FROM_CHECKOUT } from './places.ts';
import type { CurrentInputs } from './current-inputs.ts';
import { variablesOf } from './variables.ts';
import { byName, fileMatches, fromAbove, inFull, outAndBack, sourceMatches } from './written-paths.ts';

export class Origins {
  readonly #current: CurrentInputs;
  readonly #seen: Observation;
  readonly #sources: string[];
  /** The other files that it has read. */
  readonly #files: string[];
  readonly #texts: string[];
  readonly #variables: string[];
  /** A program has changed to a folder outside, perhaps by `cd ../NAME`. */
  readonly #hasGoneOut: boolean;
  readonly #written = new Map<string, boolean>();

  /** `sources` are those of the workspace's modules that it depends on, and `given` is what it was told beforehand. */
  constructor(current: CurrentInputs, seen: Observation, sources: string[], given: string) {
    const { places, checkout } = current;
    const { root, disk } = checkout;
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
    this.#current = current;
    this.#seen = seen;
    this.#sources = sources.filter((file) => !isWithin(file, STATE_FOLDER));
    this.#files = read('file')
      .filter(isUsers)
      .map((path) => workspacePath(root, path));
    this.#hasGoneOut = seen.entered.some(
      (folder) =>
        !isWithin(folder, root) && isUsers(folder) && !seen.own.some((own) => isWithin(folder, own)),
    );
    this.#texts = [given, ...targets];
    this.#variables = [...seen.variables, ...(seen.searchedPath || seen.traced ? ['PATH'] : [])];
  }

  /** A run that knows the checkout by its name would find other files, or none, in another. */
  get ties(): Input[] {
    const { root } = this.#current.checkout;
    // Racket follows a `require` by itself, and so no note shows how that went.
    const ways: RegExp[] = [];
    const wayFrom = (file: string): RegExp | undefined => {
      const depth = file.split('/').length - 1;
      return isAbsolute(file) ? undefined : (ways[depth] ??= outAndBack(root, depth));
    };
    const isNamed =
      this.#isWrittenOut(root) ||
      this.#someFileMatches(wayFrom) ||
      // The next `cd` could take the name from anywhere, and would show only as another whole path.
      this.#seen.entered.some((folder) => folder !== root && isWithin(root, folder)) ||
      (this.#seen.traced?.code === 'program' && this.#hasRead(fromAbove(root))) ||
      this.#waysDown().some((folder) => this.#knowsNameOf(folder));
    return isNamed ? [{ kind: 'checkout', subject: 'name' }] : [];
  }

  /**
   * The names that a path may have had for the run; see places.ts. Each that leads to something else in another
   * checkout costs the result. A name from the checkout seldom does that for a path that is not there.
   */
  subjectsOf(path: string, isThere: boolean): string[] {
    const { places, checkout } = this.#current;
    const { traced, tables, exited } = this.#seen;
    const all = places.subjectsOf(path, this.#variables, traced?.code === 'program' || tables.includes(path));
    if (all.length < 2) return all;

    const anchor = this.#anchorOf(path);
    const shared = [...ancestors(path)].find((folder) => isWithin(checkout.root, folder)) ?? '/';
    const isWritten = this.#isWrittenOut(
      [...ancestors(path)].find((each) => dirname(each) === shared) ?? path,
    );
    // Without `..`, a run can still take the checkout's path apart. That explains a path that is near the checkout.
    const isNear =
      anchor === undefined ? shared !== '/' || dirname(checkout.root) === '/' : shared.length > anchor.length;
    const fromPlace = places.fromUsersFolders(path, anchor);
    return all.filter((subject) => {
      if (isAbsolute(subject) && !subject.startsWith('//')) return anchor === undefined || isWritten;
      if (subject.startsWith(FROM_CHECKOUT))
        return exited.includes(checkout.root) || ((isNear || !isThere || this.#hasGoneOut) && !isWritten);
      return fromPlace.includes(subject) && (anchor !== undefined || !isWritten);
    });
  }

  /** The folders on the way to the checkout that the run has been just above, and so may have entered by name. */
  #waysDown(): string[] {
    const { checkout, places } = this.#current;
    const { root } = checkout;
    const above = dirname(root);
    // A compiler looks for its libraries by paths such as `/lib/../lib`.
    const left = this.#seen.exited.filter((folder) => isWithin(root, folder) || !places.isSystem(folder));
    const reached = new Set(left.map((folder) => dirname(folder)));
    if (above !== dirname(above) && this.#isWrittenOut(above)) reached.add(above);
    return [...ancestors(root)].filter((folder) => reached.has(dirname(folder)));
  }

  #knowsNameOf(folder: string): boolean {
    const current = this.#current;
    const { variables, traced } = this.#seen;
    const values = [
      ...variables.map((name) => current.variable(name)),
      ...(traced ? variablesOf(current, traced.code).map(([, value]) => value) : []),
    ];
    const pattern = byName(folder);
    // A whole path in a variable is an input already.
    return this.#hasRead(pattern) || values.some((value = '') => !isAbsolute(value) && pattern.test(value));
  }

  /** The innermost of the user's folders that holds the path, and that the run has asked for. Any program may have. */
  #anchorOf(path: string): string | undefined {
    const { places } = this.#current;
    const asked = this.#seen.traced ? [path] : this.#seen.anchors.filter((anchor) => isWithin(path, anchor));
    return asked
      .flatMap((each) => places.usersFolderOf(each) ?? [])
      .sort((a, b) => b.length - a.length)
      .at(0);
  }

  /** Whether the path stands in anything that the run has read. */
  #isWrittenOut(path: string): boolean {
    const isWritten =
      this.#written.get(path) ?? this.#hasRead(inFull(path, this.#current.places.pathOf('//home')));
    this.#written.set(path, isWritten);
    return isWritten;
  }

  #hasRead(pattern: RegExp): boolean {
    return this.#texts.some((text) => pattern.test(text)) || this.#someFileMatches(() => pattern);
  }

  #someFileMatches(patternFor: (file: string) => RegExp | undefined): boolean {
    const someOf = (files: string[], matches: typeof fileMatches): boolean =>
      files.some((file) => {
        const pattern = patternFor(file);
        return pattern !== undefined && matches(this.#current.checkout, file, pattern);
      });
    return someOf(this.#sources, sourceMatches) || someOf(this.#files, fileMatches);
  }
}
