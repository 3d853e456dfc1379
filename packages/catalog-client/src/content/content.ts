import { createHash } from 'node:crypto';

export interface PackageFile {
  bytes: Uint8Array;
  executable: boolean;
}

/** A package's files, by their paths with `/`. */
export type Content = ReadonlyMap<string, PackageFile>;

export function digest(algorithm: 'sha1' | 'sha256', data: Uint8Array | string): string {
  return createHash(algorithm).update(data).digest('hex');
}

/** Leaves out shipped bytecode, and the files of version control. */
export function sourcesOf(content: Content): Content {
  return new Map([...content].filter(([path]) => !/(^|\/)(compiled\/|\.git(\/|$))/i.test(path)));
}

/**
 * The `sha256` of a lock, so it can never change. Each file gives its SHA-256 in hexadecimal, a space, its path and
 * a NUL, in the order of the paths' UTF-8 bytes. It is the same however the files were packed.
 */
export function contentHash(content: Content): string {
  const lines = [...content]
    .map(([path, { bytes }]) => ({ path: Buffer.from(path), line: `${digest('sha256', bytes)} ${path}\0` }))
    .sort((a, b) => Buffer.compare(a.path, b.path));
  return digest('sha256', lines.map(({ line }) => line).join(''));
}

export function within(content: Content, folder: string[]): Content {
  const prefix = folder.map((name) => `${name}/`).join('');
  return new Map(
    [...content].flatMap(([path, file]) =>
      path.startsWith(prefix) ? [[path.slice(prefix.length), file]] : [],
    ),
  );
}
