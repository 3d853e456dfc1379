import { boolean, bytes, itemsOf, list, string, symbol, symbolName, textOf, type Datum } from '@plt/sexp';
import { fromNative } from '@plt/system';
import { UserError } from '@plt/user-error';
import {
  differingVariables,
  isReadAtStart,
  variableTable,
  workspaceEnvironment,
  type Environment,
} from '../environment.ts';
import type { Dependency } from '../dep-file.ts';
import { parseObservation, type Observation } from '../observation.ts';
import { isTrue, numberOf } from '../process/messages.ts';
import { describeExit, RacketProcess } from '../process/racket-process.ts';
import { forgetToolchain, type Toolchain } from '../toolchain.ts';

export type Answer = 'ok' | 'failed' | 'cycle';
/** Asked before each workspace module is loaded. It may call `compile` again to make that module. */
export type Need = (file: string) => Promise<Answer>;

export interface Fault {
  /** `needed`: a module that this one needs has failed. `missing`: it requires one that does not exist. */
  kind: 'error' | 'needed' | 'missing' | 'died';
  message: string;
  place?: { file: string; line: number; column: number };
}

/** Paths are absolute. */
export interface CompileReply {
  fault?: Fault;
  /** What the module's macros printed. */
  output: string;
  observation: Observation;
  /** An index of the bytecode, by which a later compilation of the module can reuse its machine code. */
  machineCode?: Uint8Array;
  /** The modules whose body the compilation ran, or in which it looked up a name. Absent if that was not seen. */
  uses?: { path: string; ranBody: boolean }[];
  /** A hash of the module's own interface. Absent if it counts whole for its dependents. */
  interface?: string;
}

/** A kind of instrumented bytecode, which goes in `compiled/MODE/`. */
export type Mode = 'errortrace' | 'coverage';

export interface WorkerSetting {
  root: string;
  toolchain: Toolchain;
  env: Environment;
  /** Laid over `env`. */
  variables?: Environment;
  /** Racket's arguments to run worker.rkt. */
  program: string[];
  mode?: Mode;
  /** Every module gets a new process. */
  fresh?: boolean;
}

const rootOf = (root: string): Datum => (root === 'same' ? symbol(root) : bytes(root));

/** One Racket process that runs worker.rkt. */
export class WorkerProcess {
  /** The size of Racket's heap after the last module. */
  bytes = 0;
  /** A module has changed it for good, so it must be given no other. */
  tainted = false;
  readonly #setting: WorkerSetting;
  readonly #racket: RacketProcess;
  #env: Environment;
  #stray = '';

  constructor(setting: WorkerSetting) {
    const { root, toolchain, env, variables, program, mode } = setting;
    const args = [...program, root, ...(mode ? [mode] : [])];
    this.#env = workspaceEnvironment(root, { ...env, ...variables });
    this.#setting = setting;
    this.#racket = new RacketProcess(
      { executable: toolchain.executable, args, cwd: root, env: this.#env },
      { onLine: (line) => (this.#stray = `${this.#stray}${line}\n`.slice(-4000)) },
    );
  }

  get alive(): boolean {
    return this.#racket.alive;
  }

  /** Undefined if a module that was compiled meanwhile, for `need`, has tainted the process under this one. */
  async compile(
    file: string,
    roots: string[],
    need: Need,
    earlier?: string,
  ): Promise<CompileReply | undefined> {
    this.#racket.send(
      'compile',
      bytes(file),
      earlier === undefined ? boolean(false) : bytes(earlier),
      ...roots.map(rootOf),
    );
    for await (const { kind, fields } of this.#racket.replies()) {
      const [first, ...rest] = fields;
      if (kind === 'ready') this.#checkIdentity(textOf(first));
      else if (kind !== 'need') return this.#replyOf(first, rest);
      else {
        const taintedByItself = (this.tainted ||= isTrue(rest[0]));
        const answer = await need(textOf(first) ?? '');
        if (this.tainted && !taintedByItself) return undefined;
        this.#racket.send('answer', symbol(answer));
      }
    }
    const message = `the Racket worker died (${await this.stop()}) while compiling this module\n${this.#stray}`;
    return {
      fault: { kind: 'died', message: message.trimEnd() },
      output: '',
      observation: parseObservation(undefined),
    };
  }

  preload(modules: Pick<Dependency, 'kind' | 'path'>[], current: string[], roots: string[]): void {
    const paths = modules.map(({ kind, path }) =>
      kind === 'lib' ? list([symbol('lib'), string(path)]) : bytes(path),
    );
    this.#racket.send(
      'preload',
      list(paths),
      list(current.map((file) => bytes(file))),
      list(roots.map(rootOf)),
    );
  }

  /** Changes the environment, or ends the process if it is too late for that. */
  moveTo(given: Environment): void {
    const { root, variables } = this.#setting;
    const env = workspaceEnvironment(root, { ...given, ...variables });
    const names = differingVariables(this.#env, env);
    this.#env = env;
    if (names.some(isReadAtStart)) void this.stop();
    else this.#racket.send('environment', variableTable(env, names));
  }

  tell(request: 'begin-build' | 'reset'): void {
    this.#racket.send(request);
  }

  /** Says how the process ended. */
  async stop(): Promise<string> {
    return describeExit(await this.#racket.stop());
  }

  /** A wrapper script can start another Racket than it did when it was asked. */
  #checkIdentity(actual: string | undefined): void {
    const { root, toolchain } = this.#setting;
    if (toolchain.identity.startsWith(`${actual} `)) return;
    forgetToolchain(root, toolchain);
    throw new UserError(`${toolchain.executable} now starts Racket ${actual}, not ${toolchain.version}`, {
      hint: 'run the command again',
    });
  }

  #replyOf(
    fault: Datum | undefined,
    [output, report, size, tainted, index, uses, hash]: Datum[],
  ): CompileReply {
    const [kind, message, file, line, column] = itemsOf(fault) ?? [];
    this.bytes = numberOf(size) ?? 0;
    this.tainted ||= isTrue(tainted);
    return {
      fault: kind && {
        kind: symbolName(kind) as Fault['kind'],
        message: textOf(message) ?? '',
        place: file && { file: textOf(file) ?? '', line: numberOf(line) ?? 0, column: numberOf(column) ?? 0 },
      },
      output: textOf(output) ?? '',
      observation: parseObservation(report),
      machineCode: index?.type === 'bytes' ? index.value : undefined,
      uses: itemsOf(uses)?.map((use) => {
        const [path, how] = itemsOf(use) ?? [];
        return { path: fromNative(textOf(path) ?? ''), ranBody: symbolName(how) === 'body' };
      }),
      interface: hash?.type === 'bytes' ? Buffer.from(hash.value).toString('hex') : undefined,
    };
  }
}
