// MIME base64. The loops work on bytes because regular expressions took a sixth of a whole run.
const LINE_CHARACTERS = 72;
const LINE_BYTES = 54;
const NEWLINE = 0x0a;
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Encodes in lines of 72 characters, as Racket does. */
export async function* encodeBase64(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    pending = Buffer.concat([pending, chunk]);
    const whole = pending.length - (pending.length % LINE_BYTES);
    yield lines(pending.subarray(0, whole));
    pending = pending.subarray(whole);
  }
  yield lines(pending);
}

/** Ignores every byte outside the alphabet, and stops at the first `=`. */
export async function* decodeBase64(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const inAlphabet = new Uint8Array(256);
  for (const code of Buffer.from(ALPHABET)) inAlphabet[code] = 1;
  let pending = '';
  for await (const chunk of chunks) {
    const padding = chunk.indexOf('=');
    pending += select(padding < 0 ? chunk : chunk.subarray(0, padding), inAlphabet);
    if (padding >= 0) break;
    const whole = pending.length - (pending.length % 4);
    yield Buffer.from(pending.slice(0, whole), 'base64');
    pending = pending.slice(whole);
  }
  yield Buffer.from(pending, 'base64');
}

/** Encodes into the end of a buffer, then moves each line forward to make room for its newline. */
function lines(bytes: Buffer): Buffer {
  const text = bytes.toString('base64');
  const count = Math.ceil(text.length / LINE_CHARACTERS);
  const output = Buffer.allocUnsafe(count + text.length);
  output.write(text, count, 'latin1');
  for (let from = count, to = 0; from < output.length; from += LINE_CHARACTERS) {
    const length = Math.min(LINE_CHARACTERS, output.length - from);
    output.copyWithin(to, from, from + length);
    to += length;
    output[to++] = NEWLINE;
  }
  return output;
}

function select(bytes: Buffer, wanted: Uint8Array): string {
  const selected = Buffer.allocUnsafe(bytes.length);
  let count = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    selected[count] = byte;
    count += wanted[byte] as number;
  }
  return selected.toString('latin1', 0, count);
}
