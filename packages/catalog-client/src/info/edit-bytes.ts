// Racket reads an info file that is not UTF-8, such as one with a Latin-1 name in a comment. While its text is edited,
// each stray byte is a lone surrogate, which no UTF-8 can give, so that it is written back as it was.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { writeUserFile } from '@plt/atomic-file';

const SURROGATES = 0xdc00;

/** `bytes` with `change` made to their text, and no other byte changed. */
export function editBytes(bytes: Uint8Array, change: (text: string) => string): Buffer {
  const parts = change(decode(Buffer.from(bytes))).split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, index) =>
      index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - SURROGATES),
    ),
  );
}

export function editInfoFile(path: string, change: (text: string) => string): void {
  writeUserFile(path, editBytes(readFileSync(path), change));
}

function decode(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((each) => isUtf8(bytes.subarray(at, at + each)));
    text += length
      ? bytes.toString('utf8', at, at + length)
      : String.fromCharCode(SURROGATES + bytes.readUInt8(at));
    at += length ?? 1;
  }
  return text;
}
