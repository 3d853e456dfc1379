/** Racket's `valid-version?`: two to four numbers, and no needless final zero. */
export function isValidVersion(text: string): boolean {
  return /^(0|[1-9]\d*)\.(0|[1-9]\d?)(\.(0|[1-9]\d{0,2})\.[1-9]\d{0,2}|\.[1-9]\d{0,2})?$/.test(text);
}

/** A package with no valid version counts as 0.0. */
export function isOlder(version: string | undefined, than: string): boolean {
  const numbers = (text: string): number[] => text.split('.').map(Number);
  const [own, other] = [numbers(version && isValidVersion(version) ? version : '0.0'), numbers(than)];
  const difference = [0, 1, 2, 3].map((index) => (own[index] ?? 0) - (other[index] ?? 0)).find(Boolean);
  return (difference ?? 0) < 0;
}
