import { posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header, Parser, Pax, type ReadEntry } from 'tar';
import { Collector } from './collector.ts';
import type { Content } from './content.ts';

const BLOCK = 512;
/** Small enough that one piece cannot swell far past the limits before they are checked. */
const PIECE = 2 ** 14;

/** Reads a tar file, with or without gzip. */
export async function readTar(bytes: Buffer, origin: string): Promise<Content> {
  const collector = new Collector(origin);
  const take = (entry: ReadEntry): void => {
    const path = collector.admit(entry.path, entry.size);
    const { type, linkpath = '' } = entry;
    const chunks: Buffer[] = [];
    if (type === 'SymbolicLink') collector.addLink(path, linkpath);
    else if (type === 'Link') collector.addLink(path, fromFolderOf(path, linkpath));
    else if (type.endsWith('File'))
      entry.on('end', () => collector.addFile(path, Buffer.concat(chunks), entry.mode));
    entry.on('data', (chunk) => chunks.push(chunk));
  };
  await new Promise<void>((resolve, reject) => {
    let failed = false;
    const fail = (error: unknown): void => {
      failed = true;
      reject(error);
    };
    const parser = new Parser({ strict: true }).on('error', fail).on('end', resolve);
    parser.on('entry', (entry: ReadEntry) => {
      try {
        take(entry);
      } catch (error) {
        fail(error);
      }
    });
    for (let at = 0; at < bytes.length && !failed; at += PIECE) parser.write(bytes.subarray(at, at + PIECE));
    if (!failed) parser.end();
  });
  return collector.finishUnwrapped();
}

/** A hard link names its target from the top of the archive. */
function fromFolderOf(path: string, target: string): string {
  return target.startsWith('/') ? target : posix.join('../'.repeat(path.split('/').length - 1), target);
}

/** A `.tgz` with the files in `folder`. The same files give the same archive. */
export function writeTar(content: Content, folder: string): Buffer {
  const top = Buffer.alloc(BLOCK);
  const fixed = { uid: 0, gid: 0, mtime: new Date(0) };
  new Header({ ...fixed, path: `${folder}/`, type: 'Directory', mode: 0o755, size: 0 }).encode(top);
  const blocks = [...content]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, { bytes, executable }]) => {
      const [path, header] = [`${folder}/${name}`, Buffer.alloc(BLOCK)];
      const mode = executable ? 0o755 : 0o644;
      const isLong = new Header({ ...fixed, path, type: 'File', mode, size: bytes.length }).encode(header);
      return [
        ...(isLong ? [new Pax({ path }).encode()] : []),
        header,
        bytes,
        Buffer.alloc(-bytes.length & (BLOCK - 1)),
      ];
    });
  return gzipSync(Buffer.concat([top, ...blocks, Buffer.alloc(2 * BLOCK)]), { level: 3 });
}
