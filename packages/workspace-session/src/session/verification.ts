import { count, failure, notice, warning, type Message } from '@plt/event-stream';

/** What one command with `--verify` has done again, and the differences that it has found. */
export class Verification {
  readonly differences: string[] = [];
  /** The modules whose bytecode is not repeatable, each with the reason. */
  readonly varying: string[] = [];
  readonly #seen = new Set<string>();
  /** The names of what has been done again, by their kinds. */
  readonly #done = new Map<string, Set<string>>();

  /** Says whether this command meets the result for the first time. */
  isNew(result: string): boolean {
    return !this.#seen.has(result) && Boolean(this.#seen.add(result));
  }

  /** For one command that takes several sessions: what the earlier one has met is not done a third time. */
  follow(earlier: Verification): void {
    for (const result of earlier.#seen) this.#seen.add(result);
  }

  get isEmpty(): boolean {
    return this.#done.size === 0;
  }

  /** `difference` says how a new run differs from the result that would have been reused, if it does. */
  record(kind: string, name: string, difference: string | undefined): void {
    this.#done.set(kind, (this.#done.get(kind) ?? new Set<string>()).add(name));
    if (difference !== undefined)
      this.differences.push(`${name}: the result that would be reused is wrong: ${difference}`);
  }

  /** The messages with which the command ends. */
  get report(): Message[] {
    const done = [...this.#done].map(([kind, names]) => count(names.size, kind)).join(', ');
    const { differences } = this;
    const varying = this.varying.map((text) =>
      warning(`${text}, so its bytecode could not be compared and was made again`),
    );
    if (differences.length === 0)
      return [...varying, notice(done ? `verified ${done}: no difference` : 'nothing would be reused')];
    return [
      ...varying,
      ...differences.map(failure),
      notice(
        '  hint: such a result is not used on this machine again. It may rest on what cannot be seen, such as the clock,',
      ),
      notice('  or on more than its info file declares'),
      notice(`verified ${done}: ${count(differences.length, 'difference')}`),
    ];
  }
}
