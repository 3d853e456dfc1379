import { isAscii, isUtf8 } from 'node:buffer';
import { type Datum, Reader, ReadError } from '@plt/sexp';
import type { ByteSource } from './byte-source.ts';
import { corruptError, excerpt } from './errors.ts';

export interface DataRequest {
  file: string;
  /** What is being read, for messages. */
  subject: () => string;
  /** How many S-expressions to read, given the first. */
  count: (first: Datum) => number;
  maxBytes: number;
}

const FIRST_WINDOW = 384;

/** Reads S-expressions that binary data may follow. Gives none at the end of the stream. */
export async function readData(
  source: ByteSource,
  request: DataRequest,
): Promise<{ data: Datum[]; bytes: number }> {
  const { file, subject, maxBytes } = request;
  for (let size = FIRST_WINDOW; ; size = Math.min(size * 4, maxBytes)) {
    const window = await source.peek(size);
    const atEnd = window.length < size;
    // With one character for each byte, the reader's offset is a byte count.
    const result = parse(window.toString('latin1').replace(/[\x80-\xff]/g, '?'), request);
    if ('data' in result && (atEnd || result.bytes < window.length)) {
      if (result.bytes === window.length) source.assertIntact();
      const own = window.subarray(0, result.bytes);
      // Packers from before Unicode wrote Latin-1.
      const decoded = isAscii(own) ? result : parse(own.toString(isUtf8(own) ? 'utf8' : 'latin1'), request);
      if ('fault' in decoded) throw corruptError(file, `${subject()} ${decoded.fault}`);
      source.skip(result.bytes);
      return { data: decoded.data, bytes: result.bytes };
    }
    if (!atEnd && size < maxBytes) continue;
    source.assertIntact();
    const malformed = 'fault' in result && (atEnd || !result.incomplete);
    throw corruptError(file, `${subject()} ${malformed ? result.fault : `is longer than ${maxBytes} bytes`}`);
  }
}

type Parsed = { data: Datum[]; bytes: number } | { fault: string; incomplete: boolean };

function parse(text: string, { file, count }: DataRequest): Parsed {
  const cutShort = { fault: 'is cut short', incomplete: true };
  const reader = new Reader(text, { file });
  try {
    const first = reader.read();
    if (!first) return { data: [], bytes: text.length };
    const data = [first];
    while (data.length < count(first)) {
      const next = reader.read();
      if (!next) return cutShort;
      data.push(next);
    }
    return { data, bytes: reader.offset };
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    return error.incomplete
      ? cutShort
      : { fault: `cannot be read: ${excerpt(error.reason)}`, incomplete: false };
  }
}
