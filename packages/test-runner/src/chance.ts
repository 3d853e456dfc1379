// What a test owes to the clock and to random numbers. chance.rkt sees Racket's own primitives.
import type { Chance, Observation } from '@plt/racket-bridge';
import { basename } from '@plt/system';

/** Nothing shows what another program does with either. These are there for that, or run the user's Racket code. */
const OF_PROGRAMS = new Map<string, Chance[]>([
  ['date', ['clock']],
  ['shuf', ['random']],
  ['uuidgen', ['random']],
  ['racket', ['clock', 'random']],
  ['gracket', ['clock', 'random']],
]);

export function chanceIn({ chance, paths, traced }: Observation): Chance[] {
  const drawsFromSystem =
    paths.some(({ kind, path }) => kind === 'file' && /^\/dev\/u?random$/.test(path)) ||
    traced?.words.includes('RANDOM');
  const ofPrograms = traced?.programs.flatMap((path) => OF_PROGRAMS.get(basename(path)) ?? []) ?? [];
  return [
    ...new Set<Chance>([...chance, ...ofPrograms, ...(drawsFromSystem ? ['random' as const] : [])]),
  ].sort();
}

/** In words that follow "it". */
export function describeChance(chance: Chance[]): string {
  const words = { clock: 'reads the clock', random: 'draws random numbers that it has not seeded' };
  return chance.map((each) => words[each]).join(' and ');
}

export const STABLE_HINT = 'if that cannot change its verdict, list it in `test-stable-paths`';

export const FLAKY = [
  'it is flaky: it has both failed and passed on the same inputs',
  '  hint: it runs every time until something that it depends on changes',
].join('\n');
