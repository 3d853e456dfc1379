import type { Event, Listener, Message } from './events.ts';
import { failure, notice, warning } from './messages.ts';

export type Explains = Partial<
  Record<'module' | 'installer' | 'test' | 'manual' | 'program' | 'command', boolean>
>;

/** The one way in which work tells of itself. Listeners are called at once, in the order in which they were given. */
export class Events {
  /** For which kinds of work the events are to say why it is not reused. Finding that out takes time. */
  readonly explains: Explains;
  readonly #listeners: Set<Listener>;
  readonly #warned = new Map<string, Message>();
  #passes: ((event: Event) => boolean) | undefined;

  constructor(listeners: Listener[] = [], explains: Explains = {}) {
    this.#listeners = new Set(listeners);
    this.explains = { ...explains };
  }

  /** A warning that has been given already is left out. */
  readonly emit: Listener = (event) => {
    if (this.#passes?.(event) === false) return;
    if (event.type === 'warning') {
      if (this.#warned.has(event.text)) return;
      this.#warned.set(event.text, event);
    }
    for (const listener of this.#listeners) listener(event);
  };

  readonly notice = (text: string): void => this.emit(notice(text));
  readonly warn = (text: string, about?: Message['about']): void => this.emit(warning(text, about));
  readonly fail = (text: string): void => this.emit(failure(text));

  /** Has one more listener while `work` runs. */
  async listening<Result>(listener: Listener, work: () => Promise<Result>): Promise<Result> {
    this.#listeners.add(listener);
    return work().finally(() => this.#listeners.delete(listener));
  }

  /** While `work` runs, the listeners get only the events that pass. No other work may run meanwhile. */
  async filtering<Result>(passes: (event: Event) => boolean, work: () => Promise<Result>): Promise<Result> {
    const outer = this.#passes;
    this.#passes = (event) => passes(event) && outer?.(event) !== false;
    return work().finally(() => (this.#passes = outer));
  }

  /** After the files have changed, a warning about them is worth giving again. */
  forgetWarnings(): void {
    for (const [text, { about }] of this.#warned) if (about !== 'machine') this.#warned.delete(text);
  }
}
