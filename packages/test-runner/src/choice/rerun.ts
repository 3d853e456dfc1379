// The commands that run again what has failed.
import { reportsIn } from '../failures/rackunit-reports.ts';
import type { Test, TestResult } from '../result.ts';
import { flagsOf } from '../settings.ts';
import { outlineOfFile, type Outlined } from './outline.ts';

const MOST_CASES = 3;
/** What `run-tests` puts between the names of suites and a case, and what it calls a check that is in no case. */
const [SEPARATOR, UNNAMED] = [' > ', 'Unnamed test'];

/** One for each failing case, if those are few and all that has failed. Otherwise one for the file. */
export function rerunCommands(
  root: string,
  { test, output, cause, failed, runsWhole }: TestResult,
): string[] {
  const reports = cause === 'checks' && !runsWhole ? reportsIn(output) : [];
  const headings = [...new Set(reports.map(({ heading }) => heading.slice(0, -1)))];
  if (reports.length !== failed || headings.length === 0 || headings.length > MOST_CASES)
    return [rerunCommand(test)];
  const outline = outlineOfFile(root, test.file);
  const names = headings.map((heading) => patternFor(heading, outline));
  if (names.includes(undefined)) return [rerunCommand(test)];
  return [...new Set(names)].map((name) =>
    rerunCommand({ ...test, cases: undefined, settings: { ...test.settings, case: name } }),
  );
}

/** A name by which `--case` finds the case that a report is about. Undefined if there may be none. */
export function patternFor(heading: string, outline: Outlined[]): string | undefined {
  if (heading === '' || /\p{Cc}/u.test(heading)) return undefined;
  const ending = (name: string): boolean => heading === name || heading.endsWith(`${SEPARATOR}${name}`);
  const named = outline.filter(({ kind, name }) => kind === 'case' && name && ending(name));
  if (named.some(({ isCalled, within }) => isCalled && within.length === 0)) return undefined;
  const literals = named.flatMap(({ name }) => name ?? []);
  if (literals.length > 0) return literals.toSorted((a, b) => b.length - a.length)[0];
  // A case within another is found only by a literal name.
  const computed = outline.filter(({ kind, name }) => kind === 'case' && name === undefined);
  const isNested = ({ within }: Outlined): boolean => within.some(({ kind }) => kind === 'case');
  const names = heading.split(SEPARATOR);
  if (computed.some(isNested) || (computed.length === 0 && names.length === 1)) return undefined;
  return names.findLast((name) => name !== UNNAMED) || undefined;
}

export function rerunCommand({ file, settings: given, cases }: Test): string {
  const settings = cases ? { ...given, case: undefined } : given;
  const flags = flagsOf(settings);
  const own = flagsOf({ ...settings, submodule: undefined, arguments: [], fork: true });
  const passed = flags.slice(own.length);
  const path = file.startsWith('-') ? `./${file}` : file;
  const words = [
    ...(settings.cover ? ['--cover'] : []),
    ...own,
    ...(cases?.map(({ line }) => `${path}:${line}`) ?? [path]),
    ...(passed.length > 0 ? ['--', ...passed] : []),
  ];
  const quoted = words.map((word) =>
    /^[\w./+=,@%:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  return `plt test ${quoted.join(' ')}`;
}
