// What info files say about tests. An info file speaks for its own folder and for all beneath it.
import { posix } from 'node:path';
import type { Input } from '@plt/action-cache';
import type { Workspace } from '@plt/collection-graph';
import { compileRegexp, INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import type { Environment } from '@plt/racket-bridge';
import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { child, follow, isWithin } from '@plt/workspace-files';

type PathField =
  | 'test-omit-paths'
  | 'test-include-paths'
  | 'test-randoms'
  | 'test-always-run-paths'
  | 'test-stable-paths'
  | 'cover-omit-paths';
type KeyedField = 'test-command-line-arguments' | 'test-timeouts' | 'test-lock-names';

interface Source {
  directory: string;
  info: Info;
}

export class InfoFields {
  /** Fields that `raco test` too would complain of, and then pass over. */
  readonly warnings = new Set<string>();
  readonly #workspace: Workspace;
  readonly #env: Environment;
  readonly #sources = new Map<string, Source[]>();
  readonly #tests = new Map<string, (path: string, isFolder: boolean) => boolean>();

  constructor(workspace: Workspace, env: Environment) {
    this.#workspace = workspace;
    this.#env = env;
  }

  /** Whether a field that lists paths and regular expressions covers this file or folder. */
  covers(field: PathField, path: string, isFolder = false): boolean {
    return this.#sourcesFor(isFolder ? path : posix.dirname(path)).some((source) => {
      const key = `${field} ${source.directory}`;
      const test = this.#tests.get(key) ?? this.#testOf(source, field);
      this.#tests.set(key, test);
      return test(path, isFolder);
    });
  }

  /** The value that a field of `(path value)` entries gives this file. */
  valueFor(field: KeyedField, file: string): Datum | undefined {
    let found: Datum | undefined;
    for (const source of this.#sourcesFor(posix.dirname(file))) {
      for (const entry of this.#entries(source, field)) {
        const [path, value, extra] = itemsOf(entry) ?? [];
        const text = textOf(path);
        if (text === undefined || !value || extra)
          this.#warn(source, field, 'a list of (path value) entries');
        else if (follow(this.#workspace.root, source.directory, text) === file) found = value;
      }
    }
    return found;
  }

  /** The nearest entry of `test-ignore-stderrs` counts. As for `raco test`, a folder's path must end in a slash. */
  ignoredErrorsOf(file: string): Datum | undefined {
    const field = 'test-ignore-stderrs';
    const fitting = this.#sourcesFor(posix.dirname(file)).flatMap((source) =>
      this.#entries(source, field).flatMap((entry) => {
        const [path, pattern, extra] = itemsOf(entry) ?? [];
        const text = symbolName(path) === 'all' ? './' : textOf(path);
        if (text === undefined || extra || (pattern?.type !== 'regexp' && textOf(pattern) === undefined)) {
          this.#warn(source, field, 'a list of (path pattern) entries');
          return [];
        }
        const named = follow(this.#workspace.root, source.directory, text);
        return named === file || (text.endsWith('/') && isWithin(file, named)) ? { named, pattern } : [];
      }),
    );
    const depthOf = ({ named }: { named: string }): number => (named === '.' ? 0 : named.length);
    return fitting.sort((a, b) => depthOf(a) - depthOf(b)).at(-1)?.pattern;
  }

  /** A field that is faulty declares nothing, so that no pass is reused on a part of what was meant. */
  declaredFor(file: string): Input[] | undefined {
    const { root } = this.#workspace;
    let declared: Input[] | undefined;
    for (const source of this.#sourcesFor(posix.dirname(file))) {
      for (const field of ['test-inputs', 'test-env'].filter((each) => source.info.fields.includes(each))) {
        const texts = itemsOf(source.info.get(field))?.map(textOf) ?? [undefined];
        if (texts.includes(undefined)) return void this.#warn(source, field, 'a list of strings');
        const inputs = texts.map((text = ''): Input =>
          field === 'test-env'
            ? { kind: 'variable', subject: text }
            : { kind: 'tree', subject: follow(root, source.directory, text) },
        );
        declared = [...(declared ?? []), ...inputs];
      }
    }
    return declared;
  }

  #testOf(source: Source, field: PathField): (path: string, isFolder: boolean) => boolean {
    const { root } = this.#workspace;
    if (symbolName(source.info.get(field)) === 'all') return () => true;
    const patterns: RegExp[] = [];
    const paths: string[] = [];
    for (const entry of this.#entries(source, field)) {
      const text = textOf(entry);
      if (entry.type === 'regexp') patterns.push(compileRegexp(entry));
      else if (text !== undefined) paths.push(follow(root, source.directory, text));
      else this.#warn(source, field, "a list of paths and regular expressions, or 'all");
    }
    // Racket matches a pattern against each file's complete path.
    return (path, isFolder) =>
      paths.some((named) => isWithin(path, named)) ||
      (!isFolder && patterns.some((pattern) => pattern.test(join(root, path))));
  }

  #entries(source: Source, field: string): Datum[] {
    const value = source.info.get(field);
    if (value && !itemsOf(value)) this.#warn(source, field, 'a list');
    return itemsOf(value) ?? [];
  }

  #warn({ info }: Source, field: string, expected: string): void {
    const { message } = info.error(field, `\`${field}\` must be ${expected}; what is not is passed over`);
    this.warnings.add(message.replace(`${this.#workspace.root}/`, ''));
  }

  /** Outermost first. A package ends the search, so a root package has no say in the collections inside it. */
  #sourcesFor(directory: string): Source[] {
    let sources = this.#sources.get(directory);
    if (sources) return sources;
    const { tree, projects, root } = this.#workspace;
    const isTop = directory === '.' || projects.some((project) => project.package.root === directory);
    const file = INFO_FILE_NAMES.map((name) => child(directory, name)).find((each) => tree.has(each));
    const info = file && parseInfo(tree.read(file), join(root, file), { env: this.#env });
    sources = [
      ...(isTop ? [] : this.#sourcesFor(posix.dirname(directory))),
      ...(info ? [{ directory, info }] : []),
    ];
    this.#sources.set(directory, sources);
    return sources;
  }
}
