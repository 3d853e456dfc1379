import { readIfPresent } from './write.ts';

/** A file that people edit: UTF-8, or UTF-16 with a byte order mark, as PowerShell saves it. The mark is dropped. */
export function readTextIfPresent(path: string): string | undefined {
  const bytes = readIfPresent(path);
  if (!bytes) return undefined;
  const mark = bytes.toString('hex', 0, 2);
  const pairs = bytes.subarray(2, bytes.length - (bytes.length % 2));
  if (mark === 'fffe') return pairs.toString('utf16le');
  if (mark === 'feff') return pairs.swap16().toString('utf16le');
  return bytes.toString().replace(/^\uFEFF/, '');
}
