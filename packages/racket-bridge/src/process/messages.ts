// The messages between the engine and our Racket programs. racket/channel.rkt is the other side, and has their form.
import { readIfPresent } from '@plt/atomic-file';
import {
  boolean,
  hashTable,
  integer,
  itemsOf,
  list,
  readAll,
  ReadError,
  string,
  symbol,
  symbolName,
  write,
  type Datum,
} from '@plt/sexp';

export const REPLY_MARK = '#plt ';

export interface Message {
  kind: string;
  fields: Datum[];
}

export function requestLine(kind: string, ...fields: Datum[]): string {
  return `${write(list([symbol(kind), ...fields]))}\n`;
}

/** Undefined unless the line is one whole reply. */
export function parseReply(line: string): Message | undefined {
  if (!line.startsWith(REPLY_MARK)) return undefined;
  try {
    const [datum, ...more] = readAll(line.slice(REPLY_MARK.length), 'a reply');
    const [head, ...fields] = itemsOf(datum) ?? [];
    const kind = symbolName(head);
    return kind === undefined || more.length > 0 ? undefined : { kind, fields };
  } catch (error) {
    if (error instanceof ReadError) return undefined;
    throw error;
  }
}

/** What a program has replied in a file so far, up to the first line that is damaged or not whole. */
export function repliesIn(file: string): Message[] {
  const replies: Message[] = [];
  for (const line of (readIfPresent(file)?.toString() ?? '').split('\n').slice(0, -1).filter(Boolean)) {
    const reply = parseReply(line);
    if (!reply) break;
    replies.push(reply);
  }
  return replies;
}

export const isTrue = (datum: Datum | undefined): boolean => datum?.type === 'boolean' && datum.value;

export const numberOf = (datum: Datum | undefined): number | undefined =>
  datum?.type === 'number' ? datum.value : undefined;

/** A JSON value as Racket's `json` library would read it. `toJson` goes the other way. */
export function fromJson(value: unknown): Datum {
  if (typeof value === 'string') return string(value);
  if (typeof value === 'boolean') return boolean(value);
  if (typeof value === 'number') return integer(value);
  if (Array.isArray(value)) return list(value.map(fromJson));
  if (value === null || value === undefined) return symbol('null');
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return hashTable(
    'hasheq',
    entries.map(([name, each]) => [symbol(name), fromJson(each)]),
  );
}
