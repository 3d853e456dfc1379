// The test cases and suites that a source file spells out. Those that a macro or another file makes are not seen.
import { readIfPresent } from '@plt/atomic-file';
import { itemsOf, locate, ReadError, Reader, symbolName, type Datum } from '@plt/sexp';
import { resolve } from '@plt/system';

export interface Named {
  kind: 'case' | 'suite';
  /** Undefined unless it is a literal. */
  name: string | undefined;
}

export interface Outlined extends Named {
  /** The cases and suites around it, outermost first. */
  within: Named[];
  /** It is in a procedure or a macro, which another case may use. */
  isCalled?: true;
  firstLine: number;
  lastLine: number;
}

/** The case or suite that FILE:LINE has chosen. */
export interface CaseAtLine {
  line: number;
  name: string;
  /** From the outermost case or suite around it, to itself. */
  path: Named[];
}

const CASE = /^test-(case|begin|check|pred|equal\?|eqv?\?|=|true|false|not-false|exn|not-exn)$/;
const SUITE = /^(make-)?test-suite$/;
const DEFINED_SUITE = /^define(\/provide)?-test-suite$/;

export const outlineOfFile = (root: string, file: string): Outlined[] =>
  outlineOf(readIfPresent(resolve(root, file))?.toString() ?? '');

/** In the order of the text. What follows something that cannot be read is left out. */
export function outlineOf(text: string): Outlined[] {
  const found: Outlined[] = [];
  const lineAt = (at: number): number => locate(text, at, '').line ?? 1;
  const visit = (datum: Datum, within: Named[], isCalled = false): void => {
    const items = itemsOf(datum) ?? [];
    const named = namedBy(items);
    if (named && datum.at !== undefined) {
      const form = new Reader(text, { file: '', start: datum.at });
      form.read();
      found.push({
        ...named,
        within,
        ...(isCalled && { isCalled }),
        firstLine: lineAt(datum.at),
        lastLine: lineAt(form.offset),
      });
    }
    for (const item of items)
      visit(item, named ? [...within, named] : within, isCalled || definesProcedure(items));
  };
  try {
    const reader = new Reader(text, { file: '' });
    reader.readLanguage();
    for (let datum = reader.read(); datum; datum = reader.read()) visit(datum, []);
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
  }
  return found;
}

const definesProcedure = ([head, first]: Datum[]): boolean =>
  /^define(-syntax.*)?$/.test(symbolName(head) ?? '') && itemsOf(first) !== undefined;

function namedBy([head, first]: Datum[]): Named | undefined {
  const form = symbolName(head) ?? '';
  const literal = first?.type === 'string' && form !== 'test-begin' ? first.value : undefined;
  if (DEFINED_SUITE.test(form)) return { kind: 'suite', name: symbolName(first) };
  if (SUITE.test(form)) return { kind: 'suite', name: literal };
  return CASE.test(form) ? { kind: 'case', name: literal } : undefined;
}

/** The cases and suites that hold a line, outermost first. */
export const around = (outline: Outlined[], line: number): Outlined[] =>
  outline.filter(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
