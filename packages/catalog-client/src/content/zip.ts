import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { fromBufferPromise } from 'yauzl';
import { Collector } from './collector.ts';
import type { Content } from './content.ts';

const FILE_TYPE = 0o170000;
const LINK = 0o120000;

export async function readZip(bytes: Buffer, origin: string): Promise<Content> {
  const collector = new Collector(origin);
  // Racket takes names as UTF-8 whatever the archive's flags say.
  const zip = await fromBufferPromise(bytes, { decodeStrings: false });
  for await (const entry of zip.eachEntry()) {
    const name = entry.fileNameRaw.toString();
    const path = collector.admit(name, entry.uncompressedSize);
    if (name.endsWith('/')) continue;
    const content = await buffer(await zip.openReadStreamPromise(entry));
    if (crc32(content) !== entry.crc32) throw new Error('an entry does not match its checksum');
    const mode = entry.externalFileAttributes >>> 16;
    if ((mode & FILE_TYPE) === LINK) collector.addLink(path, content.toString());
    else collector.addFile(path, content, mode);
  }
  return collector.finishUnwrapped();
}
