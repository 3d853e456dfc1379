import { isUtf8 } from 'node:buffer';
import { UserError } from '@plt/user-error';

/** A file's text as Racket decodes it, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = wideEncoding(bytes);
  if (encoding) {
    throw new UserError(`the file is saved as ${encoding}, which Racket cannot read`, {
      location: { file },
      hint: 'save it as UTF-8',
    });
  }
  const text = decodeUtf8(bytes);
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** The characters that a Racket port gives for these bytes, so that its positions hold in the text. */
export function decodeUtf8(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return isUtf8(buffer) ? buffer.toString() : decodeDamaged(buffer);
}

// Known by its mark, or by the zero bytes that pad the ASCII characters a Racket file starts with.
function wideEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  const marked = (first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff);
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
  if (zeros === '000x' || zeros === 'x000' || (marked && zeros === 'xx00')) return 'UTF-32';
  if (zeros === '00xx' && bytes[2] === 0xfe && bytes[3] === 0xff) return 'UTF-32';
  return marked || zeros === 'x0x0' || zeros === '0x0x' ? 'UTF-16' : undefined;
}

// Racket gives one U+FFFD for each byte of a broken sequence, where Node gives one for the whole of it.
function decodeDamaged(buffer: Buffer): string {
  let text = '';
  let start = 0;
  for (let index = 0; index < buffer.length;) {
    const lead = buffer[index] ?? 0;
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (length === 1 || isUtf8(buffer.subarray(index, index + length))) {
      index += length;
    } else {
      text += `${buffer.toString('utf8', start, index)}\uFFFD`;
      start = ++index;
    }
  }
  return text + buffer.toString('utf8', start);
}
