// What the running command has read so far. watched-command.rkt is the other side.
import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Places, type Checkout, checkoutOf } from '@plt/action-cache';
import { collecting, isEditorFile, isIgnoredFolder } from '@plt/collection-graph';
import {
  isVersion,
  parseObservation,
  versionOf,
  type Message,
  type Observation,
  type RacketProcess,
} from '@plt/racket-bridge';
import { list } from '@plt/sexp';
import { isAbsolute, resolve } from '@plt/system';
import { workspacePath } from '@plt/workspace-files';
import type { Inputs } from '@plt/workspace-session';
import type { Round } from './loop.ts';

type Read = Observation['paths'][number];

const ASK_MILLISECONDS = 500;
/** A command that is stopped, or a Racket that is still starting, does not answer. */
const PATIENCE_MILLISECONDS = 2000;

export class CommandReads {
  /** Settles when the last notes have come. */
  readonly ended: Promise<void>;
  /** Until then, only the Racket that is to start it runs. */
  hasStarted = false;
  /** There is no such program. */
  isMissing = false;
  /** The tracer has seen all that it did. */
  isWhole = false;
  /** How tracing may have changed what it did. */
  disturbed: string | undefined;
  readonly #checkout: Checkout;
  readonly #places: Places;
  readonly #racket: RacketProcess;
  readonly #round: Round;
  /** Paths are from the workspace root, or absolute. */
  readonly #reads: Read[] = [];
  readonly #written = new Set<string>();
  readonly #waiting: (() => void)[] = [];

  constructor(inputs: Inputs, racket: RacketProcess, round: Round) {
    this.#checkout = checkoutOf(inputs);
    this.#places = Places.of(this.#checkout, process.env);
    this.#racket = racket;
    this.#round = round;
    const timer = setInterval(() => this.#waiting.length === 0 && void this.#ask(), ASK_MILLISECONDS).unref();
    this.ended = this.#follow().finally(() => clearInterval(timer));
  }

  async catchUp(): Promise<void> {
    await Promise.race([this.#ask(), this.ended, sleep(PATIENCE_MILLISECONDS, undefined, { ref: false })]);
  }

  /** The files and folders that are no longer as it found them. `touched` are those that the system has reported. */
  async changed(touched: string[]): Promise<string[]> {
    await this.catchUp();
    // An editor's scratch file changes a folder's list too, but is not reported.
    const folders = new Set(touched.filter((path) => !this.wrote(path)).map((path) => posix.dirname(path)));
    const changed = this.#reads.filter(
      (read) => (read.kind !== 'list' || folders.has(read.path)) && this.#differs(read),
    );
    return changed.map(({ kind, path }) => (kind === 'list' ? `${path}/` : path));
  }

  /** Such a file would otherwise restart the command for ever. */
  wrote(path: string): boolean {
    return this.#written.has(path);
  }

  #ask(): Promise<void> {
    return new Promise((answered) => {
      this.#waiting.push(answered);
      this.#racket.send('notes');
    });
  }

  async #follow(): Promise<void> {
    for await (const reply of this.#racket.replies()) {
      collecting([], () => this.#learn(reply));
      this.#waiting.shift()?.();
    }
  }

  #learn({ kind, fields }: Message): void {
    const { paths, written, untraced, disturbed, traced } = parseObservation(list(fields));
    const local = (path: string): string => workspacePath(this.#checkout.root, path);
    this.hasStarted = true;
    this.isMissing ||= kind === 'missing';
    this.isWhole = (this.isWhole || traced !== undefined) && untraced === undefined;
    this.disturbed ??= disturbed;
    for (const path of written) this.#written.add(local(path));
    const reads = paths
      .map((read) => ({ ...read, path: local(read.path) }))
      .filter((read) => this.#counts(read))
      .map((read) => this.#hashed(read));
    this.#reads.push(...reads);
    const files = reads.filter(({ kind, path }) => kind === 'file' && !this.wrote(path));
    this.#round.include(files.map(({ path }) => path));
    // It may have changed before it was known, and watched.
    for (const read of files) if (this.#differs(read)) this.#round.wake(read.path);
  }

  /** Bytecode follows from sources. Outside the workspace, only a file of the user's counts, and once it is there. */
  #counts({ kind, path, value }: Read): boolean {
    if (kind === 'time' || kind === 'mode' || path.split('/').some(isIgnoredFolder)) return false;
    if (!isAbsolute(path)) return !isEditorFile(posix.basename(path));
    const places = this.#places;
    return (
      kind === 'file' &&
      value !== '' &&
      !(places.isSystem(path) || places.isRackets(path) || /^\/(var|run)\/|\/\.cache\//.test(path)) &&
      !this.#checkout.racket.holds(path) &&
      this.#checkout.disk.contentOf(path).kind === 'file'
    );
  }

  /** The tracer knows an old file by its version, which a save of the same text would change. */
  #hashed(read: Read): Read {
    if (!isVersion(read.value)) return read;
    const hash = this.#checkout.disk.valueOf('file', read.path);
    const version = collecting([], () =>
      versionOf(statSync(resolve(this.#checkout.root, read.path), { bigint: true })),
    );
    return { ...read, value: version === read.value ? hash : 'changed' };
  }

  #differs({ kind, path, value }: Read): boolean {
    return !this.wrote(path) && this.#checkout.disk.valueOf(kind, path) !== value;
  }
}
