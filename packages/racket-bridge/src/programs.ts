import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import type { Lookup, Store } from '@plt/result-store';
import { makeStateFolder, sha1, STATE_FOLDER } from '@plt/workspace-files';
import { TRACER, TRACING } from './trace/modules.ts';

export const PROGRAMS_FOLDER = `${STATE_FOLDER}/racket`;
/** Libraries that several programs list. */
export const LOAD_SETTINGS = new URL('./load-settings.rkt', import.meta.url);
export const NURSERY = new URL('./nursery.rkt', import.meta.url);
const HASH_BYTES = 20;
const BOOT = new URL('./boot.rkt', import.meta.url);
const OBSERVE = [new URL('./notes.rkt', import.meta.url), TRACING, new URL('./observe.rkt', import.meta.url)];

/**
 * Racket's arguments to run one of our programs from bytecode that is kept in the workspace. A program stands
 * beside the code that names it, as `new URL('./NAME.rkt', import.meta.url)`, in the sources and in the bundle.
 * It requires each of its `libraries`, which are given in the order of their use, as `'plt-NAME`. observe.rkt need
 * not be listed. `identity` must change whenever the modules that the program requires may have.
 */
function programArguments(
  root: string,
  { identity }: { identity: string },
  program: URL,
  libraries: URL[] = [],
): { boot: string; onDemand: string[]; atStart: string[] } {
  makeStateFolder(root);
  const own = [...libraries, program];
  const observes = own.some((module) => readFileSync(module, 'utf8').includes("'plt-observe"));
  const boot = copyOf(root, BOOT);
  const argumentsOf = (modules: URL[]): string[][] => {
    let beneath = identity + basename(boot);
    return modules.map((module) => {
      const source = copyOf(root, module);
      beneath = sha1(beneath + basename(source)).slice(0, 12);
      return [
        `plt-${nameOf(module)}`,
        source,
        join(root, PROGRAMS_FOLDER, `${nameOf(module)}-${beneath}.zo`),
      ];
    });
  };
  const onDemand = observes ? argumentsOf([...OBSERVE, ...TRACER]).slice(OBSERVE.length) : [];
  return {
    boot,
    onDemand: onDemand.flat(),
    atStart: argumentsOf([...(observes ? OBSERVE : []), ...own]).flat(),
  };
}

/**
 * Racket cannot open a file of a package that is kept in a zip, as Yarn keeps them. The copy does not have a module's
 * suffix, or `raco test .` would run it.
 */
function copyOf(root: string, module: URL): string {
  const text = readFileSync(module);
  const copy = join(root, PROGRAMS_FOLDER, `${nameOf(module)}-${sha1(text).slice(0, 12)}.rktl`);
  if (!readIfPresent(copy)?.equals(text)) writeAtomically(copy, text);
  return copy;
}

/** boot.rkt ends each file with the hash of the rest. A power cut can leave one empty, or cut short. */
function isWhole(bytecode: Buffer | undefined): bytecode is Buffer {
  return bytecode?.subarray(-HASH_BYTES).toString('hex') === sha1(bytecode?.subarray(0, -HASH_BYTES) ?? '');
}

function nameOf(module: URL): string {
  return basename(fileURLToPath(module), '.rkt');
}

/** Runs our programs from bytecode that the store has, which spares each fresh checkout a second or two. */
export class Programs {
  readonly #root: string;
  readonly #store: Store;
  readonly #unstored = new Map<string, { lookup: Lookup<null>; files: string[] }>();

  constructor(root: string, store: Store) {
    this.#root = root;
    this.#store = store;
  }

  /** As `programArguments`. */
  async argumentsFor(
    toolchain: { identity: string },
    program: URL,
    libraries: URL[] = [],
  ): Promise<string[]> {
    const { boot, onDemand, atStart } = programArguments(this.#root, toolchain, program, libraries);
    await Promise.all([this.#restore(atStart), this.#restore(onDemand)]);
    // With `-u`, the program's name would be that of boot.rkt.
    return ['-t', boot, '--', ...onDemand, '--', ...atStart, '--'];
  }

  async #restore(args: string[]): Promise<void> {
    const files = args.filter((word) => word.endsWith('.zo'));
    const unusable = new Map(files.map((file) => [file, readIfPresent(file)]));
    for (const [file, bytecode] of unusable)
      if (isWhole(bytecode)) unusable.delete(file);
      else if (bytecode) rmSync(file, { force: true });
    if (unusable.size === 0) return;
    const key = files.map((file) => basename(file)).join();
    if (this.#unstored.has(key)) return;
    const lookup = await this.#store.find<null>({ key: ['program', key], present: () => '' });
    if (!lookup.found) this.#unstored.set(key, { lookup, files });
    for (const file of unusable.keys()) {
      const bytecode = lookup.found?.files[basename(file)];
      if (isWhole(bytecode)) writeAtomically(file, bytecode);
    }
  }

  /** Stores what Racket has compiled since. */
  async save(): Promise<void> {
    for (const [key, { lookup, files }] of this.#unstored) {
      if (!files.every((file) => isWhole(readIfPresent(file)))) continue;
      this.#unstored.delete(key);
      const contents = Object.fromEntries(files.map((file) => [basename(file), readFileSync(file)]));
      await lookup.save({ inputs: {}, result: null, files: contents });
    }
  }
}
