// One Racket process renders one manual, so that all it is seen to read is that manual's.
import type { Events } from '@plt/event-stream';
import {
  describeExit,
  fromJson,
  parseObservation,
  RacketProcess,
  type Observation,
  type Start,
} from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';
import { ExamplesDiffer, type Examples } from './examples.ts';
import type { SearchEntry } from './rendered.ts';
import { messageOf, type Message } from './renderer-messages.ts';

const SLOW_SECONDS = 10;

/** What other manuals can link to: Scribble's entry for each key, both as Racket writes them. */
export type Targets = [key: string, entry: string][];

export interface Pages {
  title: string;
  entries: SearchEntry[];
  /** Keys that the workspace should define and does not, each with the included file that refers to it, or ''. */
  unresolved: [key: string, file: string][];
  /** The keys of the exports that no manual documents. */
  undocumented: string[];
  /** Keys that the manual defines twice. */
  repeated: string[];
  /** The workspace's manuals that it links to, each with one of the keys that lead there. */
  linksInside: [name: string, key: string][];
  /** The same for installed manuals, and for those of locked packages that it names. */
  linksOutside: [library: string, key: string][];
  /** The locked packages that it refers to, and whose manuals are on no known site. */
  unpublished: string[];
  /** Its source and the files that it includes. Empty if running them may have made a check, or used the current folder. */
  ranWithoutTests: string[];
}

export interface RendererSetting extends Start {
  cwd: string;
  /** The manual's file, as the user knows it. */
  source: string;
  events: Events;
}

export class Renderer {
  /** The lines that the manual has printed. */
  readonly output: string[] = [];
  readonly #setting: RendererSetting;
  readonly #racket: RacketProcess;
  #seconds = 0;
  #examples: Examples | undefined;

  constructor(setting: RendererSetting) {
    this.#setting = setting;
    this.#racket = new RacketProcess(setting, { onLine: (line) => this.#print(line) });
  }

  /** Runs the manual's module. The request says whether to work out the targets too, and Scribble's other entries. */
  async load(
    request: object,
    examples?: Examples,
  ): Promise<{ targets: Targets; others: Targets; observation: Observation }> {
    this.#examples = examples;
    this.#send({ ...request, storesExamples: examples !== undefined });
    const { targets = [], others = [], ...message } = await this.#receive();
    const observation = parseObservation(message.observation);
    if (message.examples && message.loading)
      await examples?.finish(message.examples, parseObservation(message.loading));
    return {
      targets: sorted(targets),
      others: sorted(others),
      observation: { ...observation, inherited: examples?.inputs },
    };
  }

  async render(
    answer: (question: string) => Promise<unknown>,
  ): Promise<{ pages: Pages; observation: Observation }> {
    for (this.#send(true); ;) {
      const { ask = '', pages, observation } = await this.#receive();
      if (!pages) this.#send((await answer(ask)) ?? false);
      else
        return this.#racket.ended.then(() => ({
          pages: { ...pages, entries: sorted(pages.entries) },
          observation: { ...parseObservation(observation), inherited: this.#examples?.inputs },
        }));
    }
  }

  async stop(): Promise<void> {
    await this.#racket.stop();
  }

  #send(value: unknown): void {
    this.#racket.send('value', fromJson(value));
  }

  async #receive(): Promise<Message> {
    const { source, events } = this.#setting;
    const slow = setInterval(
      () => events.notice(`still rendering ${source} (${(this.#seconds += SLOW_SECONDS)} s)`),
      SLOW_SECONDS * 1000,
    );
    try {
      for (;;) {
        const reply = await this.#racket.receive();
        if (!reply)
          throw cannotRender(source, `Racket ended early (${describeExit(await this.#racket.ended)})`);
        const message = messageOf(reply);
        if (message.example !== undefined) this.#send((await this.#examples?.find(message.example)) ?? false);
        else if (message.effect) this.#examples?.workers.stop();
        else if (message.distrust) {
          this.#examples?.distrust();
          throw new ExamplesDiffer();
        } else if (message.error === undefined) return message;
        else throw await this.#racket.ended.then(() => cannotRender(source, message.error ?? ''));
      }
    } finally {
      clearInterval(slow);
    }
  }

  #print(line: string): void {
    const { source, cwd, events } = this.#setting;
    const text = `${source}: ${line.replaceAll(`${cwd}/`, '')}`;
    this.output.push(text);
    events.emit({ type: 'output', text });
  }
}

/** Scribble keeps these in hash tables, whose order differs from run to run. */
function sorted<Row extends string[]>(rows: Row[]): Row[] {
  const byText = new Map(rows.map((row) => [row.join('\0'), row]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
}

export function cannotRender(source: string, cause: string): UserError {
  return new UserError(`${source}: cannot render this manual\n${cause.replace(/^/gm, '  ')}`);
}
