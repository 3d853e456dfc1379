// How two printed values differ.
import { diffArrays } from 'diff';
import type { Line } from '@plt/event-stream';

/** A line to show, in the colour of its tone. */

/** Values as short as this are compared at a glance. */
const SHORT = 24;
const CONTEXT_LINES = 2;
const MOST_LINES = 60;
/** Finding a difference takes time with the square of its size. */
const MOST_EDITS = 2000;
const WIDTH = 100;
/** Of a longer line, this many characters before the first difference are kept. */
const LEAD = 40;

const LEGEND: Line[] = [
  { text: '- expected', tone: 'good' },
  { text: '+ actual', tone: 'bad' },
  { text: '' },
];

/** Undefined if the two are plainer as they are. */
export function difference(expected: string, actual: string): Line[] | undefined {
  if (expected === actual || (expected.length <= SHORT && actual.length <= SHORT)) return undefined;
  const areStrings = [expected, actual].every((text) => /^#?".*"$/.test(text));
  const split = (text: string): string[] =>
    areStrings
      ? text.replace(/\\./g, (escape) => (escape === '\\n' ? '\\n\n' : escape)).split('\n')
      : text.split('\n');
  const parts = diffArrays(split(expected), split(actual), { maxEditLength: MOST_EDITS });
  if (!parts) return undefined;
  const lines: Line[] = [];
  for (let index = 0, part = parts[0]; part; part = parts[++index]) {
    const next = parts[index + 1];
    if (part.removed && next?.added && part.value.length === 1 && next.value.length === 1) {
      lines.push(...changedLine(part.value.join(''), next.value.join('')));
      index++;
    } else if (part.removed || part.added) lines.push(...marked(part.added ? '+' : '-', part.value));
    else lines.push(...context(part.value, index > 0, next !== undefined));
  }
  return [...LEGEND, ...lines];
}

function marked(sign: '+' | '-', texts: string[]): Line[] {
  const shown = texts.length > MOST_LINES ? texts.slice(0, MOST_LINES - 1) : texts;
  return [...shown, ...(shown === texts ? [] : [`... ${texts.length - shown.length} more lines`])].map(
    (text) => ({ text: `${sign} ${text}`, tone: sign === '-' ? 'good' : 'bad' }),
  );
}

/** Equal lines are shown only next to a change. */
function context(texts: string[], followsChange: boolean, precedesChange: boolean): Line[] {
  const [head, tail] = [followsChange ? CONTEXT_LINES : 0, precedesChange ? CONTEXT_LINES : 0];
  const hidden = texts.length - head - tail;
  const shown =
    hidden > 1
      ? [...texts.slice(0, head), `... ${hidden} equal lines`, ...texts.slice(head + hidden)]
      : texts;
  return shown.map((text) => ({ text: `  ${text}` }));
}

/** One line in place of another, with marks beneath what differs. */
function changedLine(expected: string, actual: string): Line[] {
  const [old, now] = [[...expected], [...actual]];
  const shorter = Math.min(old.length, now.length);
  let [same, sameAtEnd] = [0, 0];
  while (same < shorter && old[same] === now[same]) same++;
  while (same + sameAtEnd < shorter && old.at(-1 - sameAtEnd) === now.at(-1 - sameAtEnd)) sameAtEnd++;
  const longer = Math.max(old.length, now.length);
  // Only what is equal is cut from a long line.
  const start = longer > WIDTH ? Math.max(0, same - LEAD) : 0;
  const dropped = longer > WIDTH ? Math.max(0, sameAtEnd - LEAD) : 0;
  const lead = start > 0 ? '...' : '';
  const cut = (characters: string[]): string =>
    `${lead}${characters.slice(start, characters.length - dropped).join('')}${dropped > 0 ? '...' : ''}`;
  const marks = '^'.repeat(Math.min(WIDTH, Math.max(1, now.length - same - sameAtEnd)));
  return [
    ...marked('-', [cut(old)]),
    ...marked('+', [cut(now)]),
    ...(longer > SHORT ? [{ text: `  ${' '.repeat(lead.length + same - start)}${marks}` }] : []),
  ];
}
