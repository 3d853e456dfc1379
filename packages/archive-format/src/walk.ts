// Lists what an archive will hold, in the order of Racket's packer: depth first, names by code point.
import { isUtf8 } from 'node:buffer';
import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, isAbsolute, join, normalize } from '@plt/system';
import { errorCode, UserError } from '@plt/user-error';
import type { Entry, FileMode } from './archive-reader.ts';
import { elementFault } from './entry-path.ts';
import { printable } from './errors.ts';

/**
 * Asked about each file and folder, with its path on disk and in the archive. False leaves it out, and a
 * folder is then not entered. A file mode packs a file in that mode.
 */
export type FileFilter = (path: string, archivePath: string[]) => boolean | FileMode;

interface Place {
  source: string;
  path: string[];
}

/** A file holds only its name and shares its folder's paths, which keeps a long list small. */
export interface SourceEntry extends Pick<Entry, 'kind' | 'size'> {
  place: Place;
  name?: string;
}

export function placeOf({ place, name }: Pick<SourceEntry, 'place' | 'name'>): Place {
  return name === undefined ? place : { source: join(place.source, name), path: [...place.path, name] };
}

export interface WalkOptions {
  /** Replaces `stdFilter`. */
  filter?: FileFilter;
  fileMode?: FileMode;
}

/** Leaves out version control files, `compiled` and `doc`, editors' backups, and archives. */
export function stdFilter(path: string): boolean {
  return !/^(\.git.*|\.svn|\.cvsignore|CVS|compiled|doc|#.*#|\.#.*|.*~|.*\.plt)$/s.test(basename(path));
}

/** `excluded` is the archive that is about to be replaced, which may lie in the tree. */
export function walk(path: string, asPath: string, options: WalkOptions, excluded?: Stats): SourceEntry[] {
  const { filter = stdFilter, fileMode = 'file' } = options;
  const entries: SourceEntry[] = [];
  const ancestors = new Set<string>();

  const visit = (place: Place, name?: string, nameIsText = true): void => {
    const { source, path: archivePath } = placeOf({ place, name });
    const verdict = filter(source, archivePath);
    if (!verdict) return;
    if (!nameIsText) throw packError(source, 'its name is not UTF-8', 'rename it');
    const fault = elementFault(archivePath.at(-1) ?? '', archivePath.length - 1);
    if (fault) throw packError(source, `its path ${fault}`, 'rename it');
    const stats = inspect(source);
    if (stats.isDirectory()) return visitFolder({ source, path: archivePath }, stats);
    if (!stats.isFile()) throw packError(source, 'it is neither a file nor a folder');
    if (excluded && identity(stats) === identity(excluded)) return;
    const kind = verdict === 'file' || verdict === 'file-replace' ? verdict : fileMode;
    entries.push({ kind, size: stats.size, place, name });
  };
  const visitFolder = (place: Place, stats: Stats): void => {
    const { source } = place;
    if (ancestors.has(identity(stats))) throw packError(source, LOOP, 'remove the link, or filter it out');
    ancestors.add(identity(stats));
    entries.push({ kind: 'dir', size: 0, place });
    for (const bytes of readdirSync(source, 'buffer').sort(Buffer.compare)) {
      visit(place, bytes.toString(), isUtf8(bytes));
    }
    ancestors.delete(identity(stats));
  };

  const top = splitArchivePath(asPath);
  const stats = inspect(path);
  if (stats.isDirectory()) {
    visitFolder({ source: normalize(path), path: top }, stats);
  } else {
    entries.push({ kind: 'dir', size: 0, place: { source: path, path: top.slice(0, -1) } });
    visit({ source: normalize(path), path: top });
  }
  return entries;
}

export function packError(source: string, reason: string, hint?: string): UserError {
  return new UserError(`cannot be packed: ${reason}`, { location: { file: printable(source) }, hint });
}

const LOOP = 'symbolic links form a loop here';

function identity(stats: Stats): string {
  return `${stats.dev}:${stats.ino}`;
}

// `.` stays, because Racket records the current folder as `same`.
function splitArchivePath(asPath: string): string[] {
  const hint = 'give a relative path inside the current folder';
  if (asPath === '') throw new UserError('cannot pack an empty path', { hint });
  if (isAbsolute(asPath)) throw packError(asPath, 'its path is absolute', hint);
  const names = normalize(asPath).split('/').filter(Boolean);
  for (const [index, name] of names.entries()) {
    const fault = name === '.' ? undefined : elementFault(name, index);
    if (fault) throw packError(asPath, `its path ${fault}`, hint);
  }
  return names;
}

function inspect(source: string): Stats {
  try {
    return statSync(source);
  } catch (error) {
    if (errorCode(error) === 'ELOOP') throw packError(source, LOOP, 'remove the link, or filter it out');
    if (errorCode(error) !== 'ENOENT') throw error;
    const isLink = lstatSync(source, { throwIfNoEntry: false });
    throw packError(source, isLink ? 'it is a broken symbolic link' : 'there is no such file or folder');
  }
}
