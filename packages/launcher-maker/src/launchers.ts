import type { Info } from '@plt/info-reader';
import { itemsOf } from '@plt/sexp';
import type { Location } from '@plt/user-error';

/** One executable that an info file asks for. Plain JSON data. */
export interface Launcher {
  /** The file's name on Unix. */
  name: string;
  /** Whether it runs GRacket. */
  gui: boolean;
  /** Racket's arguments, before the user's. */
  flags: string[];
  /** The field that names it. */
  location: Location;
}

// In the order that `raco setup` makes them.
const KINDS = [
  { prefix: 'gracket', gui: true, leadingFlags: [] },
  { prefix: 'mred', gui: true, leadingFlags: ['-I', 'scheme/gui/init'] },
  { prefix: 'racket', gui: false, leadingFlags: [] },
  { prefix: 'mzscheme', gui: false, leadingFlags: ['-I', 'scheme/init'] },
];

const LIBRARY_PATH = /^(([\w+-]|%[\da-f]{2})+\/)+([\w+.-]|%[\da-f]{2})+(?<!\.)$/;

/** The launchers of the collection or sub-collection whose info file this is. Throws a `UserError`. */
export function launchersOf(info: Info, collection: string[]): Launcher[] {
  const launchers = new Map<string, Launcher>();
  for (const { prefix, gui, leadingFlags } of KINDS) {
    const field = `${prefix}-launcher-names`;
    const names = info.strings(field) ?? [];
    if (names.length === 0) continue;
    const location = info.location(field);
    for (const [index, flags] of flagsOf(info, prefix, names.length, collection).entries()) {
      const name = fileName(info, field, names[index] ?? '');
      // Within one file the later launcher replaces the earlier, as in `raco setup`.
      launchers.set(name, { name, gui, flags: [...leadingFlags, ...flags], location });
    }
  }
  return [...launchers.values()];
}

function fileName(info: Info, field: string, name: string): string {
  if (/^\.{0,2}$|[/\\\0]/.test(name)) {
    const hint = 'a launcher goes straight into the bin folder: give a plain name, without `/`, `\\` or `..`';
    throw info.error(field, `${JSON.stringify(name)} in \`${field}\` is not a file name`, hint);
  }
  return name.replace(/[ \t\n\f\r]/g, '-').toLowerCase();
}

// Flags, where they are given, replace the libraries.
function flagsOf(info: Info, prefix: string, count: number, collection: string[]): string[][] {
  const namesField = `${prefix}-launcher-names`;
  const librariesField = `${prefix}-launcher-libraries`;
  const flagsField = `${prefix}-launcher-flags`;
  const libraries = isGiven(info, librariesField) ? info.strings(librariesField) : undefined;
  const flags = isGiven(info, flagsField) ? flagLists(info, flagsField) : undefined;
  for (const [field, entries] of [
    [librariesField, libraries],
    [flagsField, flags],
  ] as const) {
    if (entries && entries.length !== count) {
      const reason = `\`${field}\` has ${entries.length}, but \`${namesField}\` has ${count}`;
      throw info.error(
        field,
        `the launcher lists differ in length: ${reason}`,
        'give one entry for each name',
      );
    }
  }
  const stray = libraries?.find((library) => /^$|^\/|\0/.test(library));
  if (stray !== undefined) {
    throw info.error(
      librariesField,
      `${JSON.stringify(stray)} in \`${librariesField}\` is not a relative path`,
    );
  }
  if (flags) return flags;
  const paths = libraries?.map((library) => [...collection, library].join('/'));
  const unusable = paths?.find((path) => !LIBRARY_PATH.test(path));
  if (unusable !== undefined) {
    throw info.error(
      librariesField,
      `the launcher could never run, since Racket takes ${JSON.stringify(unusable)} for no module path`,
      "use only ASCII letters, digits, `-`, `+` and `_` in its folders' names, and also `.` in the file's",
    );
  }
  if (paths) return paths.map((path) => ['-l-', path]);
  const hint = `name a module for each, as in (define ${librariesField} '("main.rkt"))`;
  throw info.error(namesField, `\`${namesField}\` needs \`${librariesField}\` or \`${flagsField}\``, hint);
}

function isGiven(info: Info, field: string): boolean {
  const value = info.get(field);
  return value !== undefined && !(value.type === 'boolean' && !value.value);
}

function flagLists(info: Info, field: string): string[][] {
  const refuse = (): never => {
    const hint = `write one list for each launcher, as in (define ${field} '(("-l-" "tally/main")))`;
    throw info.error(field, `\`${field}\` must be a list of lists of strings`, hint);
  };
  return (itemsOf(info.get(field)) ?? refuse()).map((flags) =>
    (itemsOf(flags) ?? refuse()).map((flag) =>
      flag.type === 'string' && !flag.value.includes('\0') ? flag.value : refuse(),
    ),
  );
}
