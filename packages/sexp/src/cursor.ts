import { type Location, UserError } from '@plt/user-error';
import { isDelimiter } from './characters.ts';
import { locate } from './locate.ts';

/** Text that is not Racket syntax. `incomplete` is true when it ended inside a datum. */
export class ReadError extends UserError {
  readonly incomplete: boolean;

  constructor(reason: string, details: { location: Location; incomplete: boolean; hint?: string }) {
    super(reason, details);
    this.incomplete = details.incomplete;
  }
}

/** A place in a text that is being read. */
export class Cursor {
  readonly text: string;
  readonly file: string;
  offset: number;

  constructor(text: string, file: string, offset: number) {
    this.text = text;
    this.file = file;
    this.offset = offset;
  }

  /** Consumes what a sticky pattern matches here. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text)?.[0];
    if (match) this.offset += match.length;
    return match;
  }

  atDelimiter(): boolean {
    return this.offset >= this.text.length || isDelimiter(this.text.charCodeAt(this.offset));
  }

  /** A fault in the syntax that starts at `at`. */
  error(reason: string, at: number, hint?: string): ReadError {
    return new ReadError(reason, { location: locate(this.text, at, this.file), incomplete: false, hint });
  }

  /** The text ended inside the syntax that starts at `at`. */
  cutShort(reason: string, at: number): ReadError {
    return new ReadError(reason, { location: locate(this.text, at, this.file), incomplete: true });
  }

  /** A fault in a token, which more text could mend if the token runs to the end. */
  badToken(reason: string, at: number): ReadError {
    while (!this.atDelimiter()) this.offset++;
    return this.offset >= this.text.length ? this.cutShort(reason, at) : this.error(reason, at);
  }
}
