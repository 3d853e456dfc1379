// The configuration is (lambda (request failure) (case request ((KEY) VALUE) ...)), with more keys in
// each generation of the packer. The unit is (unit (import DIR mzuntar) (export) (mzuntar void) 'COLLECTIONS).
import { type Datum, itemsOf, symbolName, write } from '@plt/sexp';
import { parseCollections, parseRequirements, parseStrings, type Requirement } from './collection-lists.ts';
import { archiveError, excerpt } from './errors.ts';

export interface ArchiveHeader {
  name: string;
  requires: Requirement[];
  conflicts: string[][];
  /** Paths are relative to the folder that holds `collects`, not to a folder of the user's choice. */
  pltRelative: boolean;
  /** The archive prefers the installation to the user's add-on folder. */
  pltHomeRelative: boolean;
  /** That preference holds only if these folders of the installation can be written. */
  testPltDirs: string[] | null;
  /** The collections to set up after unpacking, each once. */
  setupCollections: string[][];
  /** The unpacking unit is a program of its own, so the archive can be listed but not installed. */
  customUnit: boolean;
  /** The header is from before archives declared requirements. */
  predatesRequires: boolean;
}

export function parseHeader(config: Datum, unit: Datum, file: string): ArchiveHeader {
  const clauses = matchClauses(config);
  if (!clauses) {
    throw archiveError(file, `the header is not in a known shape: ${excerpt(write(config))}`, NEVER_RUN);
  }
  const field = <Value>(key: string, parse: (value: Datum) => Value | undefined, fallback?: Value): Value => {
    const expression = clauses.get(key);
    const literal = expression && literalValue(expression);
    const value = expression ? literal && parse(literal) : fallback;
    if (value !== undefined) return value;
    if (!expression) throw archiveError(file, `the header has no \`${key}\``);
    const reason = `the header's \`${key}\` is ${literal ? 'malformed' : 'computed'}`;
    throw archiveError(file, `${reason}: ${excerpt(write(expression))}`, literal ? undefined : NEVER_RUN);
  };
  field('unpacker', (value) => symbolName(value) === 'mzscheme' || undefined);
  // The first archives could only be unpacked into the installation, and so did not say it.
  const pltRelative = field('plt-relative?', isTrue, true);
  const setupCollections = matchUnit(unit, file);
  return {
    name: field('name', (value) => (value.type === 'string' ? value.value : undefined)),
    requires: field('requires', parseRequirements, []).map((each) => ({ version: [], ...each })),
    conflicts: field('conflicts', parseCollections, []),
    pltRelative,
    pltHomeRelative: pltRelative && field('plt-home-relative?', isTrue, false),
    testPltDirs: field('test-plt-dirs', (value) => (isTrue(value) ? parseStrings(value) : null), null),
    setupCollections: [...new Map(setupCollections?.map((each) => [each.join('/'), each])).values()],
    customUnit: !setupCollections,
    predatesRequires: !clauses.has('requires'),
  };
}

const NEVER_RUN = 'headers are read as data and never run; `plt unpack` can still list and extract the files';

function matchClauses(config: Datum): Map<string, Datum> | undefined {
  const [lambda, parameters, body, ...extra] = itemsOf(config) ?? [];
  const [caseWord, subject, ...clauses] = itemsOf(body) ?? [];
  const request = symbolName(itemsOf(parameters)?.[0]);
  if (symbolName(lambda) !== 'lambda' || symbolName(caseWord) !== 'case' || extra.length > 0)
    return undefined;
  if (request === undefined || symbolName(subject) !== request) return undefined;
  const values = new Map<string, Datum>();
  for (const clause of clauses) {
    const [keys, value, ...more] = itemsOf(clause) ?? [];
    if (symbolName(keys) === 'else') break;
    const names = itemsOf(keys)?.map(symbolName);
    if (!names || !value || more.length > 0) return undefined;
    for (const name of names) if (name !== undefined && !values.has(name)) values.set(name, value);
  }
  return values;
}

/** The setup list of the standard unit; undefined for any other unit. */
export function matchUnit(unit: Datum, file: string): string[][] | undefined {
  const parts = itemsOf(unit) ?? [];
  const standard = /^unit \(import [^\s()]+ mzuntar\) \(export\) \(mzuntar void\)$/;
  if (
    parts.length !== 5 ||
    !standard.test(
      parts
        .slice(0, 4)
        .map((part) => write(part))
        .join(' '),
    )
  )
    return undefined;
  const result = literalValue(parts[4] as Datum);
  const collections = parseCollections(result);
  if (!result || collections) return collections;
  throw archiveError(file, `the list of collections to set up is malformed: ${excerpt(write(result))}`);
}

/** The value of a constant expression; undefined for one that would have to be run. */
function literalValue(expression: Datum): Datum | undefined {
  if (symbolName(expression) === 'null') return { type: 'list', items: [] };
  if (expression.type !== 'list') return expression.type === 'symbol' ? undefined : expression;
  const [quote, value, ...extra] = itemsOf(expression) ?? [];
  return symbolName(quote) === 'quote' && extra.length === 0 ? value : undefined;
}

function isTrue(value: Datum): boolean {
  return value.type !== 'boolean' || value.value;
}
