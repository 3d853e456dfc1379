// Finds a path where it is written out, in a source file, a script or a file of settings.
import { relative } from '@plt/system';
import { isWithin } from '@plt/workspace-files';
import type { Checkout } from './checkout.ts';

/** Between two parts of a path: a slash, or the end of one string and the start of the next, as `build-path` takes them. */
const BETWEEN = `(?:[/\\\\]+|/?["']\\s*,?\\s*["']/?)`;
const HOME = `(?:~|\\bHOME\\b|\\bhome-dir\\b)[/"'})\\s]+`;
const END = '(?![\\w-]|\\.\\w)';

/** A larger file is data, and no program takes its paths from it. */
const LARGEST_TEXT = 8 * 2 ** 20;

/** Whether a file matches a pattern, by the pattern and then by the file's hash or name. */
const matches = new WeakMap<Checkout, Map<string, Map<string, boolean>>>();

const escaped = (character: string): string => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;

const partsOf = (path: string): string[] =>
  path
    .split(/[/\\]/)
    .filter(Boolean)
    .map((part) => part.replace(/[^\p{L}\p{N}_-]/gu, escaped));

/** For an absolute path: whole, in pieces, or from the home folder. */
export function inFull(path: string, home: string): RegExp {
  const whole = `(?<![\\w.~})-])${path.startsWith('/') ? '/' : ''}${partsOf(path).join(BETWEEN)}`;
  const fromHome =
    isWithin(path, home) && path !== home ? [HOME + partsOf(relative(home, path)).join(BETWEEN)] : [];
  return new RegExp(`(?:${[whole, ...fromHome].join('|')})${END}`, 'u');
}

/** For a way out of a folder and back into it, from a file that lies `depth` folders below it. */
export function outAndBack(folder: string, depth: number): RegExp {
  const parts = partsOf(folder);
  const ways = parts.map(
    (_, index) => `(?:\\.\\./){${depth + index + 1}}${parts.slice(-index - 1).join('/')}`,
  );
  return new RegExp(`(?:${ways.join('|') || '(?!)'})${END}`, 'u');
}

/** For a folder's name in a script, after `..` or after a part that is computed, as in `$(dirname "$PWD")/NAME`. */
export function fromAbove(folder: string): RegExp {
  const parts = partsOf(folder);
  const ways = parts.map((_, index) => parts.slice(index).join('/'));
  return new RegExp(`(?:\\.\\.|[)}\`]|\\$\\w+)["']?/(?:${ways.join('|') || '(?!)'})${END}`, 'u');
}

/** For a folder's own name, as a part of a path. */
export const byName = (folder: string): RegExp =>
  new RegExp(`(?<![\\w.-])${partsOf(folder).at(-1) ?? '(?!)'}(?=[/"';&]|\\s*(?:&&|$))`, 'mu');

/** Each of a module's dependents asks this of it. An edit of a module gives a new `Checkout`, so the name is key enough. */
export function sourceMatches(checkout: Checkout, file: string, pattern: RegExp): boolean {
  return remembered(checkout, pattern, file, () => fileMatches(checkout, file, pattern));
}

export function fileMatches(checkout: Checkout, file: string, pattern: RegExp): boolean {
  const { disk } = checkout;
  const isSmall = (): boolean => {
    const size = disk.valueOf('size', file);
    return size !== '' && Number(size) <= LARGEST_TEXT;
  };
  return remembered(
    checkout,
    pattern,
    disk.valueOf('file', file),
    () => isSmall() && pattern.test(disk.read(file).toString()),
  );
}

function remembered(checkout: Checkout, { source }: RegExp, key: string, find: () => boolean): boolean {
  const byPattern = matches.get(checkout) ?? new Map<string, Map<string, boolean>>();
  const known = byPattern.get(source) ?? new Map<string, boolean>();
  matches.set(checkout, byPattern.set(source, known));
  const answer = known.get(key) ?? find();
  known.set(key, answer);
  return answer;
}
