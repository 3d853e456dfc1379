// What cases.rkt is told, so that it runs a part of a file.
import { boolean, list, string, symbol, type Datum } from '@plt/sexp';
import type { Test } from '../result.ts';
import { outlineOfFile, type Named } from './outline.ts';

/** `(PATTERN PATHS NAMES)`, or #f for the whole file. */
export function casesRequest(root: string, { file, settings, cases }: Test): Datum {
  if (settings.case === undefined) return boolean(false);
  const outline = outlineOfFile(root, file);
  const paths = cases?.map(({ path }) => path) ?? outline.map((each) => [...each.within, each]);
  const step = ({ kind, name }: Named): Datum =>
    list([symbol(kind), name === undefined ? boolean(false) : string(name)]);
  return list([
    cases ? boolean(false) : string(settings.case),
    list(paths.map((path) => list(path.map(step)))),
    list(outline.flatMap(({ kind, name }) => (kind === 'case' && name !== undefined ? string(name) : []))),
  ]);
}
