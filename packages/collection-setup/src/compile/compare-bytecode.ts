// Racket puts the end of a source's path into bytecode, and for a file near the root that is part of the checkout's path.
import { expandedPieces } from './bytecode-search.ts';

/** An anonymous procedure is named by the last 19 characters of its file's path. */
const PROCEDURE_PLACE = /\.\.\.[^]{19}(?=:\d)/g;
/** Other locations keep the file's name and its folder's, after a byte for the length. */
const FOLDER = /[^]\.\.\.\/[ -.0-~\x80-\xff]+\//g;
/** The data that holds such a location has its own length, before its mark and after a count that follows the mark. */
const LENGTHS = /[\x80-\xff]*[^\x80-\xff](racket\/fasl:(?:\x80[^]{2}|[^]))(?:\x80[^]{2}|\x81[^]{4}|[^])/g;

/** Whether they are the same bytes, apart from what they hold of the checkout's path. */
export function isSameBytecode(stored: Buffer, made: Buffer): boolean {
  if (stored.equals(made)) return true;
  const [old, now] = [textsOf(stored), textsOf(made)];
  return old.length > 0 && old.length === now.length && old.every((text, index) => text === now[index]);
}

function textsOf(bytecode: Buffer): string[] {
  return expandedPieces(bytecode).map((piece) =>
    piece.toString('latin1').replace(PROCEDURE_PLACE, '').replace(FOLDER, '').replace(LENGTHS, '$1'),
  );
}
