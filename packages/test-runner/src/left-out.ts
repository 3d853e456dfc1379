// `-x` runs only `test` submodules, so it passes over the checks that stand at the top of a file.
import { closure, type Workspace } from '@plt/collection-graph';
import { count } from '@plt/workspace-session';
import type { TestResult } from './result.ts';

const RACKUNIT = /^(typed\/)?rackunit\//;
const MOST_NAMED = 3;

/** A warning about the files that `-x` has left out, that use rackunit, and that no other module requires. */
export function leftOutWarning({ modules }: Workspace, results: TestResult[]): string | undefined {
  const leftOut = new Set(
    results.flatMap(({ status, test: { file, settings } }) =>
      status === 'absent' && settings.submodule === undefined && settings.case === undefined ? file : [],
    ),
  );
  const importsOf = (file: string): string[] => modules.get(file)?.links.flatMap(({ to }) => to ?? []) ?? [];
  // A manual names rackunit to link to it.
  const namesRackunit = (file: string): boolean =>
    !file.endsWith('.scrbl') &&
    (modules.get(file)?.links.some(({ kind, path }) => kind === 'lib' && RACKUNIT.test(path)) ?? false);
  const users = [...leftOut].filter(namesRackunit);
  if (users.length === 0) return undefined;

  const required = closure(
    [...modules.keys()].filter((file) => !leftOut.has(file)),
    importsOf,
  );
  const files = users.filter((file) => !required.has(file));
  if (files.length === 0) return undefined;
  const more = files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '';
  return [
    `-x left out ${count(files.length, 'file')} with rackunit and no \`test\` submodule: ${files.slice(0, MOST_NAMED).join(', ')}${more}`,
    '  hint: run without -x, or put the checks in (module+ test ...)',
  ].join('\n');
}
