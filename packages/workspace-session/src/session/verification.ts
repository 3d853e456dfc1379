import { count, failure, notice, type Message } from '@plt/event-stream';

export type Verified = 'module' | 'test file' | 'manual' | 'installer' | 'command';

/** What one command with `--verify` has done again, and the differences that it has found. */
export class Verification {
  readonly differences: string[] = [];
  readonly #seen = new Set<string>();
  readonly #counts = new Map<Verified, number>();

  /** Says whether this command meets the result for the first time. */
  isNew(result: string): boolean {
    return !this.#seen.has(result) && Boolean(this.#seen.add(result));
  }

  /** For one command that takes several sessions: what the earlier one has met is not done a third time. */
  follow(earlier: Verification): void {
    for (const result of earlier.#seen) this.#seen.add(result);
  }

  get isEmpty(): boolean {
    return this.#counts.size === 0;
  }

  /** `difference` says how a new run differs from the result that would have been reused, if it does. */
  note(kind: Verified, file: string, difference: string | undefined): void {
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
    if (difference !== undefined)
      this.differences.push(`${file}: the result that would be reused is wrong: ${difference}`);
  }

  /** The messages with which the command ends. */
  get report(): Message[] {
    const done = [...this.#counts].map(([kind, number]) => count(number, kind)).join(', ');
    const { differences } = this;
    if (differences.length === 0)
      return [notice(done ? `verified ${done}: no difference` : 'nothing would be reused')];
    return [
      ...differences.map(failure),
      notice(
        '  hint: such a result is not used on this machine again. It may rest on what cannot be seen, such as the clock,',
      ),
      notice('  or on more than its info file declares'),
      notice(`verified ${done}: ${count(differences.length, 'difference')}`),
    ];
  }
}
