// Racket puts the end of a source's path into bytecode, and for a file near the root that is part of the checkout's path.
import { expandedPieces } from './bytecode-search.ts';

/** An anonymous procedure is named by up to 20 characters of its file's path. A byte for the length comes first. */
const PROCEDURE_PLACE = /[^]\[?(?:\.\.\.|\/|[A-Z]:\/)(?:[\x80-\xff]*[ -~]){1,20}?\.\w+(?=:\d*:\d)/g;
/** Other locations keep the file's name and its folder's. */
const FOLDER = /[^]\.\.\.\/[ -.0-~\x80-\xff]+\//g;
/**
 * Both can be in `racket/fasl` data, which starts with a byte for its type, its size, an optional mark, a count,
 * and the size of the rest. The first size is as in bytecode-search.ts. The other numbers are one byte, or a byte and
 * then two or four, the lowest first.
 */
const DATA =
  /(?=([\x80-\xff]{0,3}[^\x80-\xff])((?:racket\/fasl:)?(?:\x80[^]{2}|[^]))(\x80[^]{2}|\x81[^]{4}|[^]))/g;

const BYTES_TYPES = [30, 40];

/** Whether they are the same bytes, apart from what they hold of the checkout's path. */
export function isSameBytecode(stored: Buffer, made: Buffer): boolean {
  if (stored.equals(made)) return true;
  const [old, now] = [textsOf(stored), textsOf(made)];
  return old.length > 0 && old.length === now.length && old.every((text, index) => text === now[index]);
}

function textsOf(bytecode: Buffer): string[] {
  return expandedPieces(bytecode).map((piece) =>
    withoutSizes(piece.toString('latin1')).replace(PROCEDURE_PLACE, '').replace(FOLDER, ''),
  );
}

/** Leaves out the two sizes of each piece of data that holds the end of a path. */
function withoutSizes(text: string): string {
  let [kept, done] = ['', 0];
  for (const { 1: outer = '', 2: count = '', 3: inner = '', index } of text.includes('...')
    ? text.matchAll(DATA)
    : []) {
    if (!BYTES_TYPES.includes(text.charCodeAt(index - 1))) continue;
    const size = Buffer.from(outer, 'latin1').reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    const rest = Buffer.from(inner.slice(inner.length > 1 ? 1 : 0), 'latin1').reduceRight(
      (sum, byte) => sum * 256 + byte,
      0,
    );
    const start = index + outer.length + count.length + inner.length;
    if (index < done || size !== count.length + inner.length + rest) continue;
    if (!text.slice(start, start + rest).includes('...')) continue;
    kept += text.slice(done, index) + count + text.slice(start, start + rest);
    done = start + rest;
  }
  return kept + text.slice(done);
}
