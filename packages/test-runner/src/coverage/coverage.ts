// What the tests have run of each source file, and what follows from that for its characters and lines.

/** A stretch of a file. As in Racket, positions count characters from 1, and a CRLF is one character. */
export type Range = [start: number, span: number];
/** An expression or a bound name. */
export type Point = [start: number, span: number, ran: boolean];

export interface FileCoverage {
  source: string;
  /** What counts: everything but comments and submodules. */
  code: Range[];
  points: Point[];
}

/** By path from the workspace root. */
export type Coverage = Map<string, FileCoverage>;

export type State = 'covered' | 'uncovered' | undefined;

export interface Line {
  /** Uncovered if any of its code is. Undefined if it has none. */
  state: State;
  pieces: { text: string; state: State }[];
}

export interface Totals {
  lines: number;
  covered: number;
}

const STATES: State[] = [undefined, 'covered', 'uncovered'];

export const charactersOf = (source: string): string[] => [...source.replaceAll('\r\n', '\n')];

/** A macro can bring one expression to many places. It has run if it has at any of them. */
export function distinct(points: Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || b[1] - a[1] || Number(b[2]) - Number(a[2]));
  return sorted.filter(
    ([start, span], index) => sorted[index - 1]?.[0] !== start || sorted[index - 1]?.[1] !== span,
  );
}

/** Each character has the state of the innermost point around it. */
export function linesOf({ source, code, points }: FileCoverage): Line[] {
  const characters = charactersOf(source.replace(/\r?\n$/, ''));
  const states = new Uint8Array(characters.length + 1);
  const isCode = new Uint8Array(characters.length + 1);
  for (const [start, span, ran] of distinct(points)) states.fill(ran ? 1 : 2, start, start + span);
  for (const [start, span] of code) isCode.fill(1, start, start + span);

  let line: Line = { state: undefined, pieces: [] };
  const lines = [line];
  for (const [index, text] of characters.entries()) {
    if (text === '\n' || text === '\r') {
      lines.push((line = { state: undefined, pieces: [] }));
      continue;
    }
    const last = line.pieces.at(-1);
    const around = STATES[states[index + 1] ?? 0];
    const isBlank = text.trim() === '';
    const state = (isBlank ? around === last?.state : isCode[index + 1]) ? around : undefined;
    if (last && last.state === state) last.text += text;
    else line.pieces.push({ text, state });
    if (state && line.state !== 'uncovered') line.state = state;
  }
  return lines;
}

export function totalsOf(lines: Line[]): Totals {
  return {
    lines: lines.filter(({ state }) => state).length,
    covered: lines.filter(({ state }) => state === 'covered').length,
  };
}

/** It rounds down, so that only whole coverage reads as 100%. */
export function percentOf({ lines, covered }: Totals): string {
  return lines === 0 ? '-' : `${(Math.floor((1000 * covered) / lines) / 10).toFixed(1)}%`;
}
