// Two compilations of one module can differ in ways that mean nothing. The order of scopes, bindings and imports follows
// from what the process did before, and source locations have the end of the checkout's path.
import type { Parts } from '@plt/action-cache';
import { sha1, sortedSet } from '@plt/workspace-files';
import { expandedPieces } from './bytecode-search.ts';

/** By these we know the constants that syntax objects are made from, and just before those the code that does it. */
const SYNTAX_DATA = 'representative-scope';
const SYNTAX_CODE = 'vector-copy!';
/** An anonymous procedure is named by the last 19 characters of its file's path. */
const PROCEDURE_PLACE = /\.\.\.[^]{19}(?=:\d)/g;
/** Other locations keep the file's name and its folder's. */
const FOLDER = /\.\.\.\/[ -.0-~\x80-\xff]+\//g;
/** The byte before such a path, and before the data that holds it, is a length. It can look like a letter. */
const LENGTH = /[^](?=\.\.\.\/|racket\/fasl:)/g;

/** The pieces of `made` that differ from those of `stored` in more than that, each with its hash. */
export function differingPieces(stored: Buffer, made: Buffer): Parts {
  const [old, now] = [textsOf(stored), textsOf(made)];
  const parts: Parts = {};
  for (let index = 0; index < Math.max(old.length, now.length); index++) {
    const [a = '', b = '', next = ''] = [old[index], now[index], now[index + 1]];
    const isSyntax = b.includes(SYNTAX_DATA) || (b.includes(SYNTAX_CODE) && next.includes(SYNTAX_DATA));
    const hasMoved = foldersIn(a) !== foldersIn(b);
    const essence = isSyntax || hasMoved ? wordsIn : bytesIn;
    if (essence(a) !== essence(b)) parts[index] = sha1(b);
  }
  return parts;
}

function textsOf(bytecode: Buffer): string[] {
  const pieces = expandedPieces(bytecode);
  return (pieces.length > 0 ? pieces : [bytecode]).map((piece) =>
    piece.toString('latin1').replace(PROCEDURE_PLACE, ''),
  );
}

const foldersIn = (text: string): string => sortedSet(text.match(FOLDER) ?? []).join();
const wordsIn = (text: string): string =>
  sortedSet(
    text
      .replace(LENGTH, ' ')
      .replace(FOLDER, ' ')
      .match(/[a-z][a-z-]{3,}/gi) ?? [],
  ).join();
const bytesIn = (text: string): string => Buffer.from(text, 'latin1').sort().toString('latin1');
