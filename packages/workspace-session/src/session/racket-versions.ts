// The setting `racket`: which executable to start, and which versions the project needs, such as `>=8.10 <9`.
import type { Toolchain } from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';

const BOUND = /(>=|<=|>|<|=)? *(\d+(?:\.\d+){0,3})(?: +|$)/g;

export const isVersionRange = (text: string): boolean => text !== '' && text.replace(BOUND, '') === '';

/** A lone string is one of the two parts. */
export function asRacketSetting(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return /^([<>=^]|~\d|\d[^/\\]*$)/.test(value) ? { version: value } : { executable: value };
}

/** A bound is compared on as many numbers as it has, so `8` and `<=8` both admit 8.18. */
export function isInRange(version: string, range: string): boolean {
  const own = version.split('.').map(Number);
  return [...range.matchAll(BOUND)].every(([, operator = '=', bound = '']) => {
    const differences = bound.split('.').map((number, index) => (own[index] ?? 0) - Number(number));
    const difference = differences.find(Boolean) ?? 0;
    return operator.includes(difference < 0 ? '<' : difference > 0 ? '>' : '=');
  });
}

export function requireVersion(toolchain: Toolchain, range: string | undefined): Toolchain {
  if (range === undefined || isInRange(toolchain.version, range)) return toolchain;
  throw new UserError(
    `this project needs Racket ${range}, but ${toolchain.executable} is ${toolchain.version}`,
    {
      hint: 'put such a Racket first on PATH, or change the setting `racket`',
    },
  );
}
