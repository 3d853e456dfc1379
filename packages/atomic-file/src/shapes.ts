// A file that we keep can be JSON and still be damaged. These say whether a value has the shape that its reader needs.

export type Shape = (value: unknown) => boolean;

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const text: Shape = (value) => typeof value === 'string';
const number: Shape = (value) => typeof value === 'number';

export const shapes = {
  text,
  number,
  optional:
    (shape: Shape): Shape =>
    (value) =>
      value === undefined || shape(value),
  list:
    (item: Shape): Shape =>
    (value) =>
      Array.isArray(value) && value.every(item),
  pair:
    (first: Shape, second: Shape): Shape =>
    (value) =>
      Array.isArray(value) && first(value[0]) && second(value[1]),
  table:
    (entry: Shape): Shape =>
    (value) =>
      isTable(value) && Object.values(value).every(entry),
  /** It may have more fields. */
  fields:
    (own: Record<string, Shape>): Shape =>
    (value) =>
      isTable(value) && Object.entries(own).every(([name, shape]) => shape(value[name])),
};
