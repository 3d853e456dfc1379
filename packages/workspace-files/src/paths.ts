// Inside the workspace a path is relative to its root, uses `/`, and is `.` for the root. Outside, it is absolute.
import { posix } from 'node:path';
import { dirname, fromNative, isAbsolute, relative, resolve } from '@plt/system';

/** Holds what can be derived again. */
export const STATE_FOLDER = '.setup-plt';

export function child(directory: string, name: string): string {
  return directory === '.' ? name : `${directory}/${name}`;
}

/** `posix.dirname` for a normal path, in a fraction of its time. */
export function parentOf(path: string): string {
  const slash = path.lastIndexOf('/');
  return slash < 0 ? '.' : path.slice(0, slash || 1);
}

export function isWithin(path: string, directory: string): boolean {
  if (directory === '.') return !isAbsolute(path);
  const next = path[directory.length];
  return (next === undefined || next === '/') && path.startsWith(directory);
}

/** The part of `path` below `directory`. */
export function below(directory: string, path: string): string {
  return directory === '.' ? path : path.slice(directory.length + 1);
}

const PLAIN_PATH = /^\w[\w.-]*(\/\w[\w.-]*)*$/;

export function workspacePath(root: string, absolute: string): string {
  // Nearly all are of this form, and `relative` is slow.
  const rest = absolute.startsWith(`${root}/`) ? absolute.slice(root.length + 1) : '';
  if (PLAIN_PATH.test(rest)) return rest;
  const path = relative(root, absolute);
  return path === '..' || path.startsWith('../') || isAbsolute(path) ? fromNative(absolute) : path || '.';
}

/** Follows `path`, as written in a file of `directory`. */
export function follow(root: string, directory: string, path: string): string {
  if (!isAbsolute(directory) && PLAIN_PATH.test(path)) return child(directory, path);
  const joined = isAbsolute(path) ? path : posix.join(directory, path);
  return isAbsolute(joined) || joined.startsWith('..')
    ? workspacePath(root, resolve(root, joined))
    : joined.replace(/\/$/, '');
}

/** `path` and each folder that holds it, innermost first. */
export function* ancestors(path: string): Generator<string> {
  for (let current = path; ; current = dirname(current)) {
    yield current;
    if (current === dirname(current)) return;
  }
}

/** Orders by code unit, so that results are the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedSet(values: Iterable<string>): string[] {
  return [...new Set(values)].sort();
}

/** Node gives this character for bytes that are not UTF-8, and then cannot open the file by that name. */
export const isMisnamed = (path: string): boolean => path.includes('\uFFFD');
