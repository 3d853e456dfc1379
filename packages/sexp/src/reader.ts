import { Cursor } from './cursor.ts';
import type { Datum } from './datum.ts';
import { Parser, type Keeps } from './parser.ts';

/** Reads Racket's default syntax, one datum at a time. Nothing is evaluated: `#reader X` reads as `(#%reader X)`. */
export class Reader {
  readonly #parser: Parser;

  /** With `keeps` it skims: a very long list of data is cut short, and one of code has only the items that pass. */
  constructor(text: string, options: { file: string; start?: number; keeps?: Keeps }) {
    this.#parser = new Parser(new Cursor(text, options.file, options.start ?? 0), options.keeps);
  }

  /** Where the next read starts: just after the last datum, unless it is set. */
  get offset(): number {
    return this.#parser.cursor.offset;
  }

  set offset(offset: number) {
    this.#parser.cursor.offset = offset;
  }

  /** The next datum, or undefined at the end of the text. Throws a `ReadError`. */
  read(): Datum | undefined {
    return this.#parser.begin() ? this.#parser.datum() : undefined;
  }

  /** Skips comments, then consumes `#lang NAME` or `#!NAME` if that is next. */
  readLanguage(): { name: string; at: number } | undefined {
    const { cursor } = this.#parser;
    this.#parser.begin();
    const at = cursor.offset;
    if (!cursor.take(/#lang ?|#!(?=[\w+-])/y)) return undefined;
    const spaced = cursor.text[cursor.offset - 1] !== 'g';
    const name = cursor.take(/\S*/y) ?? '';
    if (!spaced || !/^[\w+-](?:[\w+/-]*[\w+-])?$/.test(name)) {
      throw cursor.badToken("expected one space and then a language's name after `#lang`", at);
    }
    return { name, at };
  }
}

export function readAll(text: string, file: string): Datum[] {
  const reader = new Reader(text, { file });
  const data: Datum[] = [];
  for (let datum = reader.read(); datum; datum = reader.read()) data.push(datum);
  return data;
}
