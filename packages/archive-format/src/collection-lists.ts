// Lists of collections and of requirements, as both archive headers and info files write them.
import { type Datum, itemsOf, textOf } from '@plt/sexp';
import { elementFault } from './entry-path.ts';

export interface Requirement {
  collection: string[];
  /** The installed version must start with these numbers. */
  version: number[];
}

/** A requirement in the short shape, `("mred")`, gives no version. */
export type DeclaredRequirement = Pick<Requirement, 'collection'> & Partial<Requirement>;

export function isCollection(names: string[]): boolean {
  return names.length > 0 && names.every((name, index) => !elementFault(name, index));
}

export function parseCollections(datum: Datum | undefined): string[][] | undefined {
  return parseEach(datum, parseCollection);
}

export function parseRequirements(datum: Datum | undefined): DeclaredRequirement[] | undefined {
  return parseEach(datum, (item): DeclaredRequirement | undefined => {
    const short = parseCollection(item);
    if (short) return { collection: short };
    const [first, second, ...extra] = itemsOf(item) ?? [];
    const collection = parseCollection(first);
    const version = parseVersion(second);
    return collection && version && extra.length === 0 ? { collection, version } : undefined;
  });
}

/** Reads `(2 5)`, and `"2.5"` as today's info files have it. */
export function parseVersion(datum: Datum | undefined): number[] | undefined {
  if (datum?.type === 'string')
    return /^\d+(\.\d+)*$/.test(datum.value) ? splitVersion(datum.value) : undefined;
  return parseEach(datum, (item) =>
    item.type === 'number' && Number.isSafeInteger(item.value) ? item.value : undefined,
  );
}

export function splitVersion(text: string): number[] {
  return text.split('.').map(Number);
}

export function parseStrings(datum: Datum | undefined): string[] | undefined {
  return parseEach(datum, textOf);
}

// `raco pack ++setup a/b` writes ("a/b") for ("a" "b").
function parseCollection(datum: Datum | undefined): string[] | undefined {
  const names = parseStrings(datum)?.flatMap((name) => name.replace(/(?<=.)\/$/, '').split('/'));
  return names && isCollection(names) ? names : undefined;
}

function parseEach<Item>(
  datum: Datum | undefined,
  parse: (item: Datum) => Item | undefined,
): Item[] | undefined {
  const items = itemsOf(datum)?.map(parse);
  return items?.every((item) => item !== undefined) ? items : undefined;
}
