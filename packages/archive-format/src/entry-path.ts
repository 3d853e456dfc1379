import { type Datum, itemsOf, symbolName, write } from '@plt/sexp';
import { archiveError, corruptError, excerpt } from './errors.ts';

const PREFIXES = ['collects', 'doc', 'lib', 'include'] as const;
export type Prefix = (typeof PREFIXES)[number];

const MAX_NAME_BYTES = 255;

export function isPrefix(name: string | undefined): name is Prefix {
  return PREFIXES.includes(name as Prefix);
}

/** Why a name cannot be one element of a path in an archive; undefined if it can. */
export function elementFault(name: string, index: number): string | undefined {
  if (index === 0 && /^([/\\]|[a-z]:($|[/\\]))/i.test(name)) return 'is absolute';
  if (name === '..') return 'leads out of its folder';
  if (/[/\\]/.test(name)) return 'has a separator inside a name';
  if (name === '' || name === '.') return 'has an empty name';
  if (name.includes('\0')) return 'has a NUL character in a name';
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) return `has a name longer than ${MAX_NAME_BYTES} bytes`;
  return undefined;
}

/** An entry's path without `same` elements. Refuses any path that could leave the target folder. */
export function parseEntryPath(datum: Datum, file: string): string[] {
  const shown = (): string => excerpt(write(datum));
  const refusal = (fault: string): Error =>
    archiveError(file, `refused the entry ${shown()}: its path ${fault}`);
  const elements = itemsOf(datum);
  if (!elements) throw corruptError(file, `the path of an entry must be a list, but is ${shown()}`);
  const path: string[] = [];
  for (const element of elements) {
    if (symbolName(element) === 'same') continue;
    if (symbolName(element) === 'up') throw refusal('leads out of its folder');
    if (element.type !== 'string') throw refusal('has an element that is not a string');
    if (element.value === '.') continue;
    const fault = elementFault(element.value, path.length);
    if (fault) throw refusal(fault);
    path.push(element.value);
  }
  return path;
}

/** Where an entry is installed. In a plt-relative archive, a path without a prefix is a collection's. */
export function installedPath(path: string[], pltRelative: boolean): string[] {
  return pltRelative && !isPrefix(path[0]) ? ['collects', ...path] : path;
}
