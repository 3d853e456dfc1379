// Finds a path where it is written out, in a source file, a script or a file of settings.
import { relative } from 'node:path';
import { isWithin } from '@plt/collection-graph';
import type { World } from './world.ts';

/** Between two parts of a path: a slash, or the end of one string and the start of the next, as `build-path` takes them. */
const BETWEEN = `(?:[/\\\\]+|/?["']\\s*,?\\s*["']/?)`;
const HOME = `(?:~|\\bHOME\\b|\\bhome-dir\\b)[/"'})\\s]+`;
const END = '(?![\\w-]|\\.\\w)';

/** A larger file is data, and no program takes its paths from it. */
const LARGEST_TEXT = 8 * 2 ** 20;

/** Whether a file matches a pattern, by the pattern and the file's hash. */
const matches = new WeakMap<World, Map<string, boolean>>();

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

/** For a folder's own name, as a part of a path. */
export const byName = (folder: string): RegExp =>
  new RegExp(`(?<![\\w.-])${partsOf(folder).at(-1) ?? '(?!)'}(?=[/"';&]|\\s*(?:&&|$))`, 'mu');

export function fileMatches(world: World, file: string, pattern: RegExp): boolean {
  const known = matches.get(world) ?? new Map<string, boolean>();
  matches.set(world, known);
  const content = world.disk.contentOf(world.disk.realPath(file));
  if (content.kind !== 'file' || content.size > LARGEST_TEXT) return false;
  const key = `${content.hash} ${pattern.source}`;
  if (!known.has(key)) known.set(key, pattern.test(world.disk.read(file).toString()));
  return known.get(key) === true;
}
