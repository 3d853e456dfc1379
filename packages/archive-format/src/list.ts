import { type Datum, string, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { type ReadOptions, withArchive } from './archive-reader.ts';
import { printable } from './errors.ts';
import { type ArchiveHeader, matchUnit, parseHeader } from './header.ts';

/** Prints what `raco unpack --list` does. `config` adds the header, and `entries: false` stops after it. */
export function listArchive(
  file: string,
  print: (line: string) => void,
  options: ReadOptions & { config?: boolean; entries?: boolean } = {},
): Promise<void> {
  return withArchive(file, options, async ({ config, unit, entries }) => {
    if (options.config) for (const line of describeHeader(config, unit)) print(printable(line));
    if (options.entries === false) return;
    for await (const { entry } of entries) {
      if (entry.path.length > 0) print(printable(entry.path.join('/')) + MARKS[entry.kind]);
    }
  });
}

const MARKS = { dir: '/', file: '', 'file-replace': ' [replace]' };

/** A part that is not in a known shape is shown as it is written. */
function describeHeader(config: Datum, unit: Datum): string[] {
  const header = unlessRefused(() => parseHeader(config, unit, ''));
  const collections = unlessRefused(() => matchUnit(unit, ''));
  return [
    ...(header ? describeConfig(header) : ['config function:', write(config)]),
    ...(collections
      ? ['setup collections:', ...collections.map((each) => ` ${quoted(each.join('/'))}`)]
      : ['setup unit:', write(unit)]),
  ];
}

function describeConfig({
  name,
  requires,
  conflicts,
  pltRelative,
  pltHomeRelative,
}: ArchiveHeader): string[] {
  const place = pltRelative ? 'to user add-ons' : 'locally';
  return [
    'config:',
    ` name: ${quoted(name)}`,
    ' requires:',
    ...requires.map(({ collection, version }) => `  ${quoted(collection.join('/'))} (${version.join(' ')})`),
    ' conflicts:',
    ...conflicts.map((collection) => `  ${quoted(collection.join('/'))}`),
    ` unpack ${pltHomeRelative ? 'to main installation' : place}`,
  ];
}

function quoted(text: string): string {
  return write(string(text));
}

function unlessRefused<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
