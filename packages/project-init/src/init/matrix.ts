// A job's matrix, as GitHub Actions expands it.
import { isDeepStrictEqual } from 'node:util';

export type Table = Record<string, unknown>;

export const tableOf = (value: unknown): Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Table) : {};
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function product<Value>(axes: Record<string, Value[]>): Record<string, Value>[] {
  return Object.entries(axes).reduce<Record<string, Value>[]>(
    (rows, [name, values]) => rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value }))),
    [{}],
  );
}

/** The values of each run of a job. An axis that an expression computes has none. */
export function expand(matrix: unknown): Table[] {
  const { include, exclude, ...rest } = tableOf(matrix);
  const lists = Object.entries(rest).filter((axis): axis is [string, unknown[]] => Array.isArray(axis[1]));
  const axes = Object.fromEntries(lists);
  const agrees = (row: Table, entry: Table, names: string[]): boolean =>
    names.every((name) => isDeepStrictEqual(row[name], entry[name]));
  const excluded = listOf(exclude).map(tableOf);
  const rows = (lists.length > 0 ? product(axes) : []).filter(
    (row) => !excluded.some((entry) => agrees(row, entry, Object.keys(entry))),
  );
  const added: Table[] = [];
  for (const entry of listOf(include).map(tableOf)) {
    const names = Object.keys(entry).filter((name) => name in axes);
    const extended = rows.filter((row) => agrees(row, entry, names));
    for (const row of extended) Object.assign(row, entry);
    if (extended.length === 0) added.push(entry);
  }
  return rows.length + added.length > 0 ? [...rows, ...added] : [{}];
}

/** A text with the run's values put in. Undefined if it is no text, or has any other expression. */
export function evaluate(value: unknown, row: Table): string | undefined {
  if (typeof value !== 'string') return undefined;
  const text = value.replace(/\$\{\{\s*matrix\.([\w.-]+)\s*\}\}/g, (expression, path: string) => {
    const found = path.split('.').reduce<unknown>((table, name) => tableOf(table)[name], row);
    return typeof found === 'string' ? found : expression;
  });
  return text.includes('${{') ? undefined : text;
}
