// What a job has done and found, gathered from its events for the report.
import { formatLocation } from '@plt/user-error';
import type { Listener, Status, StepEvent, TestEvent } from '../events.ts';
import { messagesIn, notice, showMessage } from '../messages.ts';

export type Kind = 'module' | 'installer' | 'package' | 'test file' | 'manual' | 'task';

export interface Item {
  kind: Kind;
  name: string;
  /** Work is skipped for a failure of other work. */
  outcome: 'done' | 'reused' | 'failed' | 'skipped';
  milliseconds?: number;
  /** For a test file: its checks, counted as `raco test` counts them. */
  tests?: { collection: string; failed: number; total: number };
  /** A pass that rests on the clock or on random numbers. */
  dated?: boolean;
}

/** It is JSON, since Nx's tasks may each run in a process of their own. */
export interface Findings {
  items: Item[];
  /** Each of these begins with its place, if it has one. */
  failures: string[];
  warnings: string[];
  /** The job was to run tests. */
  expectsTests?: boolean;
}

const LONGEST_LINE = 200;

export class Summary {
  readonly #items = new Map<string, Item>();
  readonly #failures = new Set<string>();
  readonly #warnings = new Set<string>();
  /** By file: the latest results of a run that has not ended. A later one may yet take a failure back. */
  readonly #running = new Map<string, TestEvent>();
  #expectsTests = false;

  get findings(): Findings {
    const whole = new Summary();
    const [items, failures, warnings] = [[...this.#items.values()], [...this.#failures], [...this.#warnings]];
    if (this.#running.size === 0) return { items, failures, warnings, expectsTests: this.#expectsTests };
    whole.add({ items, failures, warnings, expectsTests: this.#expectsTests });
    for (const result of this.#running.values()) whole.#addTest(result);
    return whole.findings;
  }

  readonly listener: Listener = (event) => {
    for (const { type, about, text, location } of messagesIn(event)) {
      const placed = showMessage({ ...notice(text), location });
      if (type === 'error') this.#failures.add(placed);
      // A locked package's warnings are not the user's to mend.
      else if (type === 'warning' && about !== 'dependency') this.#warnings.add(placed);
    }
    if (event.type === 'modules') {
      for (const name of event.reused) this.record({ kind: 'module', name, outcome: 'reused' });
      for (const { file: name, milliseconds } of event.compiled)
        this.record({ kind: 'module', name, outcome: 'done', milliseconds });
      for (const name of event.failed) this.record({ kind: 'module', name, outcome: 'failed' });
    } else if (event.type === 'step') this.#addStep(event);
    else if (event.type === 'manual') {
      const { file: name, status, reused, milliseconds } = event;
      const outcome = outcomeOf(status, reused === true && milliseconds === undefined);
      this.record({ kind: 'manual', name, outcome, milliseconds });
    } else if (event.type === 'test') this.#running.set(event.file, event);
    else if (event.type === 'tests') {
      // A notice says why a run has no tests.
      this.#expectsTests ||= event.messages.every(({ type }) => type !== 'notice');
      for (const result of event.results) this.#running.delete(result.file);
      for (const result of event.results) this.#addTest(result);
    }
  };

  /** Work that one step of the job has done stays done, though a later step finds its result. */
  record(item: Item): void {
    const key = `${item.kind} ${item.name}`;
    if (item.outcome !== 'reused' || !this.#items.has(key)) this.#items.set(key, item);
  }

  add({ items, failures, warnings, expectsTests = false }: Findings): void {
    this.#expectsTests ||= expectsTests;
    for (const item of items) this.record(item);
    for (const text of failures) this.#failures.add(text);
    for (const text of warnings) this.#warnings.add(text);
  }

  #addStep({ project, step, status, ran }: StepEvent): void {
    if (step === 'check-deps')
      this.record({ kind: 'package', name: project, outcome: outcomeOf(status, false) });
    else if (step === 'pre-install-collection' || step === 'install-collection')
      this.record({ kind: 'installer', name: `${project} ${step}`, outcome: outcomeOf(status, !ran) });
  }

  #addTest(result: TestEvent): void {
    const { file: name, status, reused, failed, total, milliseconds, dated, warning, failure } = result;
    if (status === 'absent') return;
    if (status === 'skipped') return this.record({ kind: 'test file', name, outcome: 'skipped' });
    const outcome = outcomeOf(status === 'passed' ? 'success' : 'failure', reused);
    const tests = { collection: result.project ?? '.', failed, total };
    this.record({ kind: 'test file', name, outcome, milliseconds, tests, dated });
    if (warning) this.#warnings.add(`${name}: ${warning}`);
    if (!failure) return;
    const told = failure.checks.map(
      ({ name, message, ...place }) =>
        `${formatLocation(place)}: ${message.startsWith(name) ? '' : `${name}: `}${message}`,
    );
    // A file can fail a check and then end in an error.
    if (!failure.onlyChecks) told.push(`${failure.place}: ${failure.reason}${lastWords(result)}`);
    const reruns = failure.rerun.map((command) => `\n  rerun: ${command}`).join('');
    for (const text of told) this.#failures.add(text === told.at(-1) ? text + reruns : text);
  }
}

function outcomeOf(status: Status, reused: boolean): Item['outcome'] {
  if (status === 'success') return reused ? 'reused' : 'done';
  return status === 'failure' ? 'failed' : 'skipped';
}

/** An uncaught error is the last thing printed. Only its first line is not indented. */
function lastWords({ output, status }: TestEvent): string {
  const line = output.split('\n').findLast((each) => /^\S/.test(each));
  return line === undefined || status === 'timed out' ? '' : `\n  ${line.slice(0, LONGEST_LINE)}`;
}
