// Inside plt a path has one form on every system: its parts are joined by `/`, which Windows takes too. So paths can be
// compared, cut and matched as text. A drive's letter is a capital, and a network share starts with `\\`, because a name
// that starts with `//` is that of a place in a cache entry.
import { posix, win32 } from 'node:path';

/** Those of `node:path`, with results in the one form. */
export interface Paths {
  basename(path: string, suffix?: string): string;
  dirname(path: string): string;
  extname(path: string): string;
  isAbsolute(path: string): boolean;
  join(...parts: string[]): string;
  normalize(path: string): string;
  relative(from: string, to: string): string;
  resolve(...parts: string[]): string;
  /** Between the folders of PATH. */
  delimiter: string;
  /** For a path that comes from Racket, from the system or from a user. */
  fromNative(path: string): string;
  /** For text that is compared with what Racket writes, or that a shell reads. */
  toNative(path: string): string;
  /** Each way in which a file or a program's output may hold the path. */
  writtenForms(path: string): string[];
}

const unchanged = (path: string): string => path;

/** Racket puts `\\?\` before a path that is long, or has a name that Windows would alter. */
function fromWindows(path: string): string {
  return path
    .replaceAll('\\', '/')
    .replace(/^\/\/\?\/(?:(UNC\/)|(?=[a-z]:))/i, (_, share?: string) => (share ? '//' : ''))
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase())
    .replace(/^\/\//, '\\\\');
}

const toWindows = (path: string): string => path.replaceAll('/', '\\');

export function pathsOn(platform: NodeJS.Platform): Paths {
  if (platform !== 'win32')
    return { ...posix, fromNative: unchanged, toNative: unchanged, writtenForms: (path) => [path] };
  return {
    ...win32,
    dirname: (path) => fromWindows(win32.dirname(path)),
    join: (...parts) => fromWindows(win32.join(...parts)),
    normalize: (path) => fromWindows(win32.normalize(path)),
    relative: (from, to) => fromWindows(win32.relative(from, to)),
    resolve: (...parts) => fromWindows(win32.resolve(...parts)),
    fromNative: fromWindows,
    toNative: toWindows,
    writtenForms: (path) => [path, toWindows(path), toWindows(path).replaceAll('\\', '\\\\')],
  };
}

export const {
  basename,
  delimiter,
  dirname,
  extname,
  fromNative,
  isAbsolute,
  join,
  normalize,
  relative,
  resolve,
  toNative,
  writtenForms,
} = pathsOn(process.platform);
