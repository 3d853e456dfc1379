import { type Datum, locate, write } from '@plt/sexp';
import { type Location, UserError } from '@plt/user-error';

/** The text of an info file, for placing errors. */
export class Source {
  readonly text: string;
  readonly file: string;

  constructor(text: string, file: string) {
    this.text = text;
    this.file = file;
  }

  locate(at: number | undefined): Location {
    return at === undefined ? { file: this.file } : locate(this.text, at, this.file);
  }

  error(at: number | undefined, reason: string, hint?: string): UserError {
    return new UserError(reason, { location: this.locate(at), hint });
  }
}

/** Why one field has no value. It becomes an error only if that field is asked for. */
export class Fault {
  readonly reason: string;
  readonly hint: string | undefined;
  at: number | undefined;

  constructor(reason: string, at?: number, hint?: string) {
    this.reason = reason;
    this.at = at;
    this.hint = hint;
  }
}

/** A value, short enough for a message. */
export function excerpt(datum: Datum): string {
  const text = write(datum);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
