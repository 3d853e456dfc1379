import { isDelimiter } from './characters.ts';
import { skipBlanks } from './comments.ts';
import { prepend } from './construct.ts';
import type { Cursor } from './cursor.ts';
import { symbolName, type Datum } from './datum.ts';
import { MAX_DEPTH } from './measure.ts';
import { Repeats } from './repeats.ts';
import { type Nesting, readSharpForm } from './sharp-forms.ts';
import { skipToCloser } from './skip-data.ts';
import { readString } from './text-literals.ts';
import { readSymbolOrNumber } from './tokens.ts';

/** Whether an item is worth its memory, in a list that starts with `head`. */
export type Keeps = (item: Datum, head: Datum | undefined) => boolean;

/** With `keeps`, a list is read in full only for this many characters. */
const LONG_LIST = 100_000;
const END = -1;
const isCloser = (code: number): boolean => code === 0x29 || code === 0x5d || code === 0x7d;

/** Recursive descent over lists and quotes. */
export class Parser implements Nesting {
  readonly cursor: Cursor;
  readonly repeats: Repeats;
  foldCase = false;
  depth = 0;
  readonly #keeps: Keeps | undefined;
  /** A quote, a vector or a table is open. */
  #inData = false;

  constructor(cursor: Cursor, keeps?: Keeps) {
    this.#keeps = keeps;
    this.cursor = cursor;
    this.repeats = new Repeats(cursor);
  }

  /** Moves to the next top-level datum, whatever state an error left. False at the end of the text. */
  begin(): boolean {
    this.foldCase = false;
    this.depth = 0;
    this.#inData = false;
    this.repeats.forgetLabels();
    return this.#skip() !== END;
  }

  /** Reads the datum that starts exactly here. */
  datum(): Datum {
    const { cursor } = this;
    const at = cursor.offset;
    const code = cursor.text.charCodeAt(at);
    switch (code) {
      case 0x28: // (
      case 0x5b: // [
      case 0x7b: // {
        return this.#list(true);
      case 0x22: // "
        cursor.offset++;
        return { type: 'string', value: readString(cursor, at, false), at };
      case 0x23: // #
        return readSharpForm(this);
      case 0x27: // '
      case 0x60: // `
        cursor.offset++;
        return this.wrapped(code === 0x27 ? 'quote' : 'quasiquote', at);
      case 0x2c: // ,
        cursor.offset++;
        return this.wrapped(cursor.take(/@/y) ? 'unquote-splicing' : 'unquote', at);
      default:
        if (isCloser(code)) throw cursor.error(`unexpected \`${cursor.text[at]}\``, at);
        return readSymbolOrNumber(cursor, this.foldCase);
    }
  }

  operand(at: number): Datum {
    const { cursor } = this;
    const prefixEnd = cursor.offset;
    this.#descend(at);
    const code = this.#skip();
    if (code === END || isCloser(code)) {
      const reason = `expected a value after \`${cursor.text.slice(at, prefixEnd)}\``;
      throw code === END ? cursor.cutShort(reason, at) : cursor.error(reason, at);
    }
    const datum = this.datum();
    this.depth--;
    return datum;
  }

  wrapped(name: string, at: number): Datum {
    const outer = this.#inData;
    this.#inData ||= name === 'quote' || name === 'quasiquote';
    const operand = this.operand(at);
    this.#inData = outer;
    return { type: 'list', items: [{ type: 'symbol', name, at }, operand], at };
  }

  sequence(): Datum[] {
    return this.#list(false).items;
  }

  #list(allowDot: boolean): Datum & { items: Datum[] } {
    const { cursor } = this;
    const at = cursor.offset++;
    this.#descend(at);
    const items: Datum[] = [];
    const inData = this.#inData || !allowDot;
    const outer = this.#inData;
    for (let code = this.#skip(); code !== END && !isCloser(code); code = this.#skip()) {
      const isLong = this.#keeps !== undefined && cursor.offset - at > LONG_LIST;
      if (isLong && inData) skipToCloser(cursor);
      else if (code === 0x2e && allowDot && items.length > 0 && this.#atDot()) {
        const dot = cursor.offset++;
        const after = this.operand(dot);
        this.#skip();
        if (!this.#atDot()) {
          this.#close(at, dot);
          return { ...(prepend(items, after) as Datum & { items: Datum[] }), at };
        }
        // `(a . op . b)` is `(op a b)`.
        items.unshift(after);
        items.push(this.operand(cursor.offset++));
        allowDot = false;
      } else {
        this.#inData = inData || (items.length === 1 && symbolName(items[0]) === 'quote');
        const item = this.datum();
        this.#inData = outer;
        if (!isLong || this.#keeps(item, items[0])) items.push(item);
      }
    }
    this.#close(at);
    return { type: 'list', items, at };
  }

  #close(at: number, dot?: number): void {
    const { cursor } = this;
    const opener = cursor.text.charAt(at);
    const closer = opener === '(' ? ')' : opener === '[' ? ']' : '}';
    const found = cursor.text.charAt(cursor.offset);
    if (found !== closer) {
      const reason = `expected a \`${closer}\` to close \`${opener}\``;
      if (found === '') throw cursor.cutShort(reason, at);
      if (dot === undefined || isCloser(found.charCodeAt(0))) {
        throw cursor.error(`${reason}, but found \`${found}\``, cursor.offset);
      }
      throw cursor.badToken('only one value may follow `.`', dot);
    }
    cursor.offset++;
    this.depth--;
  }

  #atDot(): boolean {
    const { text, offset } = this.cursor;
    return text[offset] === '.' && (offset + 1 === text.length || isDelimiter(text.charCodeAt(offset + 1)));
  }

  #descend(at: number): void {
    if (++this.depth > MAX_DEPTH)
      throw this.cursor.error(`values are nested more than ${MAX_DEPTH} deep`, at);
  }

  // Skips all that is not a datum, and gives the next character's code.
  #skip(): number {
    const { cursor } = this;
    for (;;) {
      const code = skipBlanks(cursor);
      if (code !== 0x23 || cursor.text[cursor.offset + 1] !== ';') return code;
      cursor.offset += 2;
      this.operand(cursor.offset - 2);
    }
  }
}
