// One gzip member (RFC 1952). Racket ignores whatever follows the first member, and so does this.
// The framing is read here because zlib's own reader drops the last good bytes of a damaged stream,
// which name the entry at fault, and fails on text after the member.
import { crc32, createInflateRaw, constants } from 'node:zlib';
import { errorCode } from '@plt/user-error';
import type { ByteSource } from './byte-source.ts';
import { corruptError } from './errors.ts';

const FLAGS = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
const MAX_FIELD_BYTES = 65_536;
// Deflate expands about 1000 times at most, so this bounds what one write can put in memory.
const INPUT_BYTES = 64 * 1024;

/** Yields the member's content, then throws unless its checksum and length match. */
export async function* gunzip(input: ByteSource, file: string): AsyncGenerator<Buffer> {
  await skipHeader(input, file);
  let checksum = 0;
  let length = 0;
  for await (const chunk of inflate(input, file)) {
    checksum = crc32(chunk, checksum);
    length += chunk.length;
    yield chunk;
  }
  const trailer = await input.peek(8);
  if (trailer.length < 8) throw corruptError(file, 'it is cut short');
  if (trailer.readUInt32LE(0) !== checksum)
    throw corruptError(file, 'its checksum does not match its content');
  if (trailer.readUInt32LE(4) !== length % 2 ** 32) {
    throw corruptError(file, 'its recorded length does not match its content');
  }
}

async function skipHeader(input: ByteSource, file: string): Promise<void> {
  const take = async (count: number): Promise<Buffer> => {
    const bytes = await input.peek(count);
    if (bytes.length < count) throw corruptError(file, 'it is cut short');
    input.skip(count);
    return bytes;
  };
  const flags = (await take(10)).readUInt8(3);
  if (flags & FLAGS.extra) await take((await take(2)).readUInt16LE());
  for (const field of [FLAGS.name, FLAGS.comment]) {
    if (!(flags & field)) continue;
    const end = (await input.peek(MAX_FIELD_BYTES)).indexOf(0);
    if (end < 0) throw corruptError(file, 'its gzip header does not end');
    input.skip(end + 1);
  }
  if (flags & FLAGS.headerCrc) await take(2);
}

/** Inflates on another thread while the caller works, and leaves `input` just after the deflate stream. */
async function* inflate(input: ByteSource, file: string): AsyncGenerator<Buffer> {
  const options = { chunkSize: 256 * 1024, highWaterMark: 2 ** 20, finishFlush: constants.Z_SYNC_FLUSH };
  const inflater = createInflateRaw(options);
  const feed = async (): Promise<void> => {
    for (;;) {
      const chunk = await input.available(INPUT_BYTES);
      if (chunk.length === 0) break;
      const before = inflater.bytesWritten;
      await new Promise((resolve) => inflater.write(chunk, resolve));
      if (inflater.destroyed && !inflater.readableEnded) return;
      const used = inflater.bytesWritten - before;
      input.skip(used);
      if (used < chunk.length) return;
    }
    inflater.end();
  };
  const feeding = feed().catch((error: Error) => void inflater.destroy(error));
  try {
    yield* inflater.iterator({ destroyOnReturn: false });
    await feeding;
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? corruptError(file, 'its compressed data is damaged') : error;
  } finally {
    inflater.destroy();
  }
}
