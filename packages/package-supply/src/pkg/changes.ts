import { formatPackage, showPin, type Lock } from '@plt/catalog-client';
import { changedOverrides } from './overrides.ts';

/** A line for each package that came (`+`), went (`-`) or moved (`~`). Those that come with Racket can be left out. */
export function changesBetween(
  before: Lock | undefined,
  after: Lock,
  { withDistribution = true } = {},
): string[] {
  const stateIn = (lock: Lock | undefined, name: string): { text: string; shown: string } | undefined => {
    const pkg = lock?.packages.get(name);
    if (pkg) return { text: formatPackage(pkg), shown: showPin(pkg) };
    return lock?.distribution.includes(name) ? { text: '', shown: '(comes with Racket)' } : undefined;
  };
  const names = [before, after].flatMap((lock) =>
    lock ? [...lock.packages.keys(), ...(withDistribution ? lock.distribution : [])] : [],
  );
  const packages = [...new Set(names)].sort().flatMap((name) => {
    const [was, is] = [stateIn(before, name), stateIn(after, name)];
    if (!was || !is) return `${is ? '+' : '-'} ${name} ${(is ?? was)?.shown}`;
    if (was.text === is.text) return [];
    return `~ ${name} ${was.shown === is.shown ? `${is.shown}, with other sources` : `${was.shown} → ${is.shown}`}`;
  });
  return [...changedOverrides(before, after), ...packages];
}
