import type { DatumOf } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { CLASS_ESCAPES, POSIX_CLASSES, range } from './regexp-sets.ts';
import { excerpt } from './source.ts';

interface Mode {
  ignoreCase: boolean;
  multiline: boolean;
}

const MAX_GROUP_DEPTH = 200;

/** A JavaScript pattern that matches the strings that a `#rx` or `#px` matches. Throws a `UserError`. */
export function compileRegexp(datum: DatumOf<'regexp'>): RegExp {
  return new Translation(datum).compile();
}

class Translation {
  readonly #datum: DatumOf<'regexp'>;
  readonly #source: string;
  readonly #perl: boolean;
  #offset = 0;
  #depth = 0;
  // Groups get names, since the ones that stand in for `(?>...)` would shift their numbers.
  #groups = 0;

  constructor(datum: DatumOf<'regexp'>) {
    this.#datum = datum;
    this.#source = datum.bytes ? Buffer.from(datum.source, 'latin1').toString() : datum.source;
    this.#perl = datum.syntax === 'px';
  }

  compile(): RegExp {
    const pattern = this.#alternatives({ ignoreCase: false, multiline: false });
    if (this.#offset < this.#source.length) this.#fail('a `)` closes nothing');
    try {
      return new RegExp(pattern, 'u');
    } catch (error) {
      return this.#fail((error as Error).message.replace(/^.*: /s, '').toLowerCase());
    }
  }

  #alternatives(mode: Mode): string {
    let pattern = '';
    while (this.#offset < this.#source.length && this.#source[this.#offset] !== ')') {
      if (this.#take(/\|/y)) {
        pattern += '|';
        continue;
      }
      const atom = this.#atom(mode);
      const repeat = this.#take(this.#perl ? /(?:[*+?]|\{\d*(?:,\d*)?\})\??/y : /[*+?]\??/y);
      pattern += repeat ? `(?:${atom})${repeat.replace('{}', '{0}').replace('{,', '{0,')}` : atom;
    }
    return pattern;
  }

  #atom(mode: Mode): string {
    const character = this.#next('the pattern ends too soon');
    if (character === '(') return this.#group(mode);
    if (character === '[') return this.#set(mode);
    if (character === '\\') return this.#escape(mode);
    if (character === '.') return mode.multiline ? '[^\\n]' : '[^]';
    if (character === '^') return mode.multiline ? '(?<=^|\\n)' : '^';
    if (character === '$') return mode.multiline ? '(?=\\n|$)' : '$';
    if ((this.#perl ? '*+?{' : '*+?').includes(character))
      this.#fail(`\`${character}\` has nothing to repeat`);
    if (this.#perl && ']}'.includes(character)) this.#fail(`a \`${character}\` closes nothing`);
    return `[${range(character, character, mode.ignoreCase)}]`;
  }

  #group(outer: Mode): string {
    if (++this.#depth > MAX_GROUP_DEPTH) this.#fail('its groups are nested too deeply');
    if (this.#take(/\?\(/y)) this.#fail('conditional groups are not supported');
    const name = `a${this.#offset}`;
    const kind = this.#take(/\?(?:<?[=!]|>|(?:-?[ism])*:)/y);
    const mode = { ...outer };
    for (const [flag] of kind?.matchAll(/-?[ism]/g) ?? []) {
      if (flag.endsWith('i')) mode.ignoreCase = flag === 'i';
      else mode.multiline = flag === 'm' || flag === '-s';
    }
    const opening = kind?.replace(/[-ism]/g, '') ?? `?<g${++this.#groups}>`;
    const body = this.#alternatives(mode);
    this.#next('a `(` is not closed');
    this.#depth--;
    return kind === '?>' ? `(?=(?<${name}>${body}))\\k<${name}>` : `(${opening}${body})`;
  }

  #escape(mode: Mode): string {
    if (this.#perl) {
      const group = this.#take(/\d+/y);
      if (group) return `\\k<g${Number(group)}>`;
      const property = this.#take(/[pP]\{[^}]*\}/y);
      if (property) return unicodeProperty(property);
      const letter = this.#take(/[a-zA-Z]/y);
      if (letter) return letter === 'b' || letter === 'B' ? `\\${letter}` : `[${this.#classEscape(letter)}]`;
    }
    // Racket takes a final backslash to mean the nul character.
    const character = this.#take(/[^]/uy) ?? '\0';
    return `[${range(character, character, mode.ignoreCase)}]`;
  }

  #classEscape(letter: string): string {
    return CLASS_ESCAPES[letter] ?? this.#fail(`\`\\${letter}\` is not a known escape`);
  }

  #set(mode: Mode): string {
    let set = this.#take(/\^/y) ?? '';
    let first = true;
    for (; first || !this.#take(/\]/y); first = false) {
      const named = this.#perl ? this.#namedClass(mode) : undefined;
      if (named) {
        set += named;
        continue;
      }
      if (!first && this.#take(/-(?!\])/y)) this.#fail('a `-` inside `[...]` is not part of a range');
      const opensPlainly = first && /[\]-]/.test(this.#source.charAt(this.#offset));
      const from = this.#member();
      const to = !opensPlainly && this.#take(/-(?!\])/y) ? this.#member() : from;
      set += range(from, to, mode.ignoreCase);
    }
    return `[${set}]`;
  }

  #namedClass(mode: Mode): string | undefined {
    const escape = this.#take(/\\[a-zA-Z]/y);
    if (escape) return this.#classEscape(escape.slice(1));
    const name = this.#take(new RegExp(`\\[:(?:${Object.keys(POSIX_CLASSES).join('|')}):\\]`, 'y'))?.slice(
      2,
      -2,
    );
    return name && POSIX_CLASSES[mode.ignoreCase && (name === 'upper' || name === 'lower') ? 'alpha' : name];
  }

  #member(): string {
    if (this.#perl) this.#take(/\\/y);
    return this.#next('a `[` is not closed');
  }

  #next(ifMissing: string): string {
    return this.#take(/[^]/uy) ?? this.#fail(ifMissing);
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.#source)?.[0];
    this.#offset += match?.length ?? 0;
    return match;
  }

  #fail(cause: string): never {
    throw new UserError(`cannot use the regular expression ${excerpt(this.#datum)}: ${cause}`);
  }
}

function unicodeProperty(escape: string): string {
  const negated = escape.startsWith('P') !== (escape[2] === '^');
  const name = escape.replace(/^.\{\^?|\}$/g, '');
  const set = name === '.' ? '\\p{Any}' : name === 'L&' ? '\\p{LC}\\p{Lm}' : `\\p{gc=${name}}`;
  return `[${negated ? '^' : ''}${set}]`;
}
