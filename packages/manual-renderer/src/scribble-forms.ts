// Reads a manual's source just well enough to say where a form is. It never fails.

export type Node = { at: number } & (
  | { type: 'symbol' | 'string' | 'text'; value: string }
  /** `@name[datum …]{text}` is the form `(name datum … text)`. */
  | { type: 'form'; items: Node[] }
);

const CODE_LANGUAGE = /^#lang\s+(?!scribble\/)/m;
const BLANK = /(?:\s+|;.*|#\|[^]*?\|#|#\\[^]|#?(?:,@?|['`])|#[rp]x#?(?=")|#(?=[(["]))*/y;
const QUOTES = /(?:#?(?:,@?|['`]))*/y;
const STRING = /"((?:[^"\\]|\\[^])*)"?/y;
const SYMBOL = /[^\s()[\]{}",'`;|]+/y;
const OPENER = /(?:\|([^\w\s{|@]{0,20}))?\{/y;
const CLOSERS = ')]}';
const MIRRORED = '()[]<>';
const MOST_DEPTH = 500;

export function readForms(text: string, file: string): Node[] {
  const reader = new FormReader(text);
  const isText = /^#lang\s+scribble\//m.test(text) || (!CODE_LANGUAGE.test(text) && file.endsWith('.scrbl'));
  return isText ? reader.body() : reader.data('');
}

class FormReader {
  readonly #text: string;
  #at = 0;
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Up to and over one of the `closers`. */
  data(closers: string): Node[] {
    const nodes: Node[] = [];
    for (this.#take(BLANK); this.#at < this.#text.length; this.#take(BLANK)) {
      if (closers.includes(this.#text.charAt(this.#at))) break;
      const isComment = this.#take(/#;\s*['`]?/y) !== undefined;
      const node = this.#datum();
      if (node && !isComment) nodes.push(node);
    }
    this.#at++;
    return nodes;
  }

  /** Up to and over the end of a body. One that opens with `|<{` closes with `}>|`, and has forms after `|<@`. */
  body(opener?: string): Node[] {
    const marks = opener?.slice(0, -1) ?? '';
    const closer = `}${Array.from(marks, mirror).reverse().join('')}`;
    const nodes: Node[] = [];
    let start = this.#at;
    const endText = (): void =>
      void nodes.push({ type: 'text', value: this.#text.slice(start, this.#at), at: start });
    for (let open = 0; this.#at < this.#text.length;) {
      if (this.#text.startsWith(`${marks}@`, this.#at)) {
        endText();
        this.#at += marks.length;
        const node = this.#datum();
        if (node) nodes.push(node);
        start = this.#at;
        continue;
      }
      if (opener && this.#text.startsWith(opener, this.#at)) open++;
      else if (opener && this.#text.startsWith(closer, this.#at) && --open < 0) break;
      this.#at++;
    }
    endText();
    this.#at += closer.length;
    return nodes;
  }

  /** Always moves on. */
  #datum(): Node | undefined {
    const at = this.#at;
    if (this.#depth >= MOST_DEPTH) return void this.#at++;
    this.#depth++;
    const node = this.#take(/@/y) ? this.#atForm(at) : this.#plainDatum();
    this.#depth--;
    if (this.#at === at) this.#at++;
    return node;
  }

  #plainDatum(): Node | undefined {
    const at = this.#at;
    if (this.#take(/[([{]/y)) return { type: 'form', items: this.data(CLOSERS), at };
    const string = this.#take(STRING)?.[1];
    if (string !== undefined) return { type: 'string', value: string.replace(/\\(["\\])/g, '$1'), at };
    const name = this.#take(SYMBOL)?.[0];
    return name === undefined ? undefined : { type: 'symbol', value: name, at };
  }

  #atForm(at: number): Node | undefined {
    if (this.#take(/;/y)) return void (this.#optionalBody() ?? this.#take(/.*/y));
    this.#take(QUOTES);
    const bare = this.#optionalBody();
    if (bare) return { type: 'form', items: bare, at };
    if (this.#take(/\|/y)) return { type: 'form', items: this.data('|'), at };
    const command = this.#text[this.#at] === '[' ? undefined : this.#plainDatum();
    const data = this.#take(/\[/y) && this.data(CLOSERS);
    const body = this.#optionalBody();
    if (!data && !body) return command && { ...command, at };
    return { type: 'form', items: [...(command ? [command] : []), ...(data ?? []), ...(body ?? [])], at };
  }

  #optionalBody(): Node[] | undefined {
    const opener = this.#take(OPENER)?.[0];
    return opener === undefined ? undefined : this.body(opener);
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text) ?? undefined;
    if (match) this.#at = pattern.lastIndex;
    return match;
  }
}

function mirror(mark: string): string {
  return MIRRORED.includes(mark) ? MIRRORED.charAt(MIRRORED.indexOf(mark) ^ 1) : mark;
}
