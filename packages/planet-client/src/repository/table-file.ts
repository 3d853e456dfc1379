import { readIfPresent, writeIfChanged } from '@plt/atomic-file';
import { type Datum, decodeText, locate, readAll, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';

/** Reads a file of S-expressions, one to a row. `parseRow` gives undefined for a row of the wrong shape. */
export function readTable<Row>(file: string, parseRow: (datum: Datum) => Row | undefined): Row[] {
  const content = readIfPresent(file);
  if (!content?.length) return [];
  const text = decodeText(content, file);
  return readAll(text, file).map((datum) => {
    const row = parseRow(datum);
    if (row !== undefined) return row;
    throw new UserError('this is not a row of a PLaneT table', {
      location: locate(text, datum.at ?? 0, file),
      hint: 'delete the row',
    });
  });
}

/** A table without rows gets no file unless it has one already. */
export function writeTable(file: string, rows: Datum[]): void {
  if (rows.length > 0 || readIfPresent(file))
    writeIfChanged(file, rows.map((row) => `${write(row)}\n`).join(''));
}
