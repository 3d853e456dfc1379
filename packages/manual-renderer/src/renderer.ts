// One Racket process renders one manual, so that all it is seen to read is that manual's.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { parseObservation, type Environment, type Observation } from '@plt/racket-bridge';
import { readAll } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { ExamplesDiffer, type Examples, type ExamplesReport } from './examples.ts';
import type { SearchEntry } from './rendered.ts';

const MARK = 'plt-docs ';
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

/** A line from render-docs.rkt. */
interface Message {
  targets?: Targets;
  others?: Targets;
  ask?: string;
  /** The history of an evaluator, for which it wants the stored answers. */
  example?: string;
  examples?: ExamplesReport | false;
  /** An example has given another answer than the stored one. With `again`, the renderer has ended. */
  distrust?: 'again' | 'continue';
  pages?: Pages;
  observation?: string;
  error?: string;
}

export interface RendererSetting {
  executable: string;
  args: string[];
  cwd: string;
  env: Environment;
  signal: AbortSignal | undefined;
  /** The manual's file, as the user knows it. */
  source: string;
  notice(text: string): void;
}

export class Renderer {
  /** The lines that the manual has printed. */
  readonly output: string[] = [];
  readonly #setting: RendererSetting;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #lines: AsyncIterator<string>;
  readonly #ended: Promise<string>;
  #seconds = 0;
  #examples: Examples | undefined;

  constructor(setting: RendererSetting) {
    const { executable, args, cwd, env, signal } = setting;
    const child = spawn(executable, args, { cwd, env, signal, killSignal: 'SIGKILL' });
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    this.#setting = setting;
    this.#child = child;
    this.#lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    createInterface({ input: child.stderr }).on('line', (line) => this.#print(line));
    // A write fails only if Racket has ended, which is reported from the other side.
    child.stdin.on('error', () => undefined);
    this.#ended = new Promise<string>((resolve) => {
      child.once('error', ({ message }) => resolve(message));
      child.once('close', (code, killer) => resolve(killer ?? `exit code ${code}`));
      // A program that the manual has left running can keep the pipes open.
      child.once('exit', () => {
        process.off('exit', kill);
        setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe.destroy()), 500).unref();
      });
    });
  }

  /** Runs the manual's module. The request says whether to work out the targets too, and Scribble's other entries. */
  async load(
    request: object,
    examples?: Examples,
  ): Promise<{ targets: Targets; others: Targets; observation: Observation }> {
    this.#examples = examples;
    this.#send({ ...request, storesExamples: examples !== undefined });
    const { targets = [], others = [], ...message } = await this.#receive();
    const observation = parse(message.observation);
    if (message.examples) await examples?.store(message.examples, observation);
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
        return this.#ended.then(() => ({
          pages: { ...pages, entries: sorted(pages.entries) },
          observation: { ...parse(observation), inherited: this.#examples?.inputs },
        }));
    }
  }

  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#ended;
  }

  #send(value: unknown): void {
    this.#child.stdin.write(`${JSON.stringify(value)}\n`);
  }

  async #receive(): Promise<Message> {
    const { source, notice } = this.#setting;
    const slow = setInterval(
      () => notice(`still rendering ${source} (${(this.#seconds += SLOW_SECONDS)} s)`),
      SLOW_SECONDS * 1000,
    );
    try {
      for (;;) {
        const line = await Promise.race([this.#lines.next(), this.#ended]);
        if (typeof line === 'string' || line.done)
          throw cannotRender(source, `Racket ended early (${await this.#ended})`);
        if (!line.value.startsWith(MARK)) {
          if (line.value !== '') this.#print(line.value);
          continue;
        }
        const message = JSON.parse(line.value.slice(MARK.length)) as Message;
        if (message.example !== undefined) this.#send((await this.#examples?.find(message.example)) ?? false);
        else if (message.distrust) this.#examples?.distrust();
        else if (message.error === undefined) return message;
        else throw await this.#ended.then(() => cannotRender(source, message.error ?? ''));
        if (message.distrust === 'again') throw new ExamplesDiffer();
      }
    } finally {
      clearInterval(slow);
    }
  }

  #print(line: string): void {
    const { source, cwd, notice } = this.#setting;
    const text = `${source}: ${line.replaceAll(`${cwd}/`, '')}`;
    this.output.push(text);
    notice(text);
  }
}

function parse(report: string | undefined): Observation {
  return parseObservation(readAll(report ?? '', 'the report of the renderer')[0]);
}

/** Scribble keeps these in hash tables, whose order differs from run to run. */
function sorted<Row extends string[]>(rows: Row[]): Row[] {
  const byText = new Map(rows.map((row) => [row.join('\0'), row]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
}

export function cannotRender(source: string, cause: string): UserError {
  return new UserError(`${source}: cannot render this manual\n${cause.replace(/^/gm, '  ')}`);
}
