// A line of the user's source, as it is shown beneath an error.
import { readIfPresent } from '@plt/atomic-file';
import { ReadError, Reader } from '@plt/sexp';
import { resolve } from '@plt/system';
import type { Location } from '@plt/user-error';

const WIDTH = 110;
/** Of a longer line, this many characters before the column are kept. */
const LEAD = 40;

/** The line's text, with tabs expanded as Racket counts columns. Undefined if there is no such line. */
function sourceLine(root: string, { file, line }: Location): string | undefined {
  if (line === undefined) return undefined;
  const lines = readIfPresent(resolve(root, file))
    ?.toString()
    .split(/\r\n?|\n/, line);
  return lines?.[line - 1]
    ?.replace(/([^\t]*)\t/g, (_, before: string) => before + ' '.repeat(8 - ([...before].length % 8)))
    .replace(/\p{Cc}/gu, ' ')
    .trimEnd();
}

/** The line with its number, and marks beneath the form that starts at the column. Empty if there is no such line. */
export function excerpt(root: string, location: Location): string[] {
  const { line, column = 0 } = location;
  const characters = [...(sourceLine(root, location) ?? '')];
  if (characters.length === 0) return [];
  const start = characters.length > WIDTH ? Math.max(0, column - LEAD) : 0;
  const before = `${start > 0 ? '...' : ''}${characters.slice(start, column).join('')}`;
  const rest = characters.slice(column, start + WIDTH).join('');
  const marks = '^'.repeat(Math.max(1, [...firstForm(rest)].length));
  return [
    `  ${line} | ${before}${rest}${characters.length > start + WIDTH ? '...' : ''}`,
    `  ${' '.repeat(String(line).length)} | ${' '.repeat([...before].length)}${marks}`,
  ];
}

/** The form that starts at a place, as far as its line has it. */
export function formAt(root: string, location: Location): string {
  return firstForm([...(sourceLine(root, location) ?? '')].slice(location.column).join(''));
}

/** All of the text, if the form does not end in it. */
function firstForm(text: string): string {
  const reader = new Reader(text, { file: '' });
  try {
    reader.read();
    return text.slice(0, reader.offset);
  } catch (error) {
    if (error instanceof ReadError) return text;
    throw error;
  }
}
