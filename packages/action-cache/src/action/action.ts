// The one cached action. A step says what is known beforehand, does its work, and hands over what was observed.
import { closure } from '@plt/collection-graph';
import type { Environment, Observation } from '@plt/racket-bridge';
import type { Lookup, Question, Store } from '@plt/result-store';
import { isAbsolute } from '@plt/system';
import { sha1 } from '@plt/workspace-files';
import {
  inputOf,
  inputsOf,
  isModule,
  modulesIn,
  nameOf,
  TODAY,
  type Input,
  type InputTable,
} from './input.ts';
import { LastRun } from './last-run.ts';
import { importKey, mayLoadUnseen } from './observed.ts';
import { differingOutputs, restoreOutputs } from './outputs.ts';
import { CurrentInputs, UNKNOWN_BYTECODE } from './current-inputs.ts';
import type { Miss, Uncacheable } from './reasons.ts';
import { changedElsewhere, traceOf, type Trace } from './trace.ts';
import { Verdicts, type Verdict } from './verdicts.ts';
import type { Modules, Checkout } from './checkout.ts';

export type ActionStore = Pick<Store, 'find' | 'prefetch' | 'memo' | 'replaceMemo' | 'isBypassed'>;

/** What is known of a piece of work beforehand. */
export interface Work {
  /** Any JSON that tells it from all other work, and stays the same through edits. */
  name: unknown;
  /** Any JSON, by words that fit "… has changed". */
  key?: Record<string, unknown>;
  /** The workspace module that it runs. */
  module?: string;
  /** It loads modules only through Racket's resolver, so it depends on no `test` or `main` that it did not ask for. */
  bySubmodule?: boolean;
  /** The workspace module that it compiles. */
  source?: string;
  env: Environment;
  /** Work that loads no module by name needs none. A Racket that it starts reads files like any other program. */
  modules?: Modules;
  /** For a run that cannot be fully observed. `inputs` is undefined if the info files have none of the `fields`. */
  declared?: { fields: string; inputs: Input[] | undefined };
  /** It does not depend on the variables that Racket and the C library read as they start. */
  ignoresLocale?: boolean;
  /** It runs while folders are getting their `compiled`, so even a clean build may or may not list one. */
  isPartOfSetup?: boolean;
  /** Later work may need what it writes outside the workspace, and could not ask for it to be done again. */
  needsAllWrites?: boolean;
  /** It passes or fails, and may be flaky; see verdicts.ts. */
  hasVerdict?: boolean;
  /** Nobody asks why it is done, so its last run is not kept. */
  isNeverExplained?: boolean;
  /** Gives the values of `answer` inputs. */
  answer?(question: string): Promise<string>;
}

/** What a step hands over. */
export interface Outcome<Result> {
  observation: Observation;
  /** Any JSON. */
  result: Result;
  /** They are kept with the result, and the step puts them in their place. */
  files?: Record<string, Buffer>;
  /** What `files` hold in compressed form. */
  expanded?: Uint8Array[];
  /** Inputs that the step knows of and the observation does not have. */
  inputs?: Input[];
  /** The code that it ran, where no module of the workspace has that. */
  code?: string;
  /** Set if the step knows a reason not to keep the result. */
  uncacheable?: Uncacheable;
  /** What the run has shown of the whole work. A second attempt may have shown something else. */
  verdicts?: Verdict[];
  /** The result also holds for the files as the run has left them, so that it need not run once more to learn that. */
  standsAsLeft?: boolean;
}

export interface Found<Result> {
  result: Result;
  files: Record<string, Buffer>;
  trace: Trace;
}

export interface Search extends Pick<Question, 'prediction' | 'novel'> {
  /** Called before a module's stamp is asked for, so that it can be compiled first. */
  settle?(key: string): Promise<unknown> | undefined;
}

type Stored<Result> = Omit<Trace, 'inputs' | 'uncacheable'> & { value: Result };

/** Racket, the C library and OpenSSL read these for themselves, where nothing sees it. */
const READ_AT_START =
  /^(TZ|LANG|LANGUAGE|LC_\w+|OPENSSL_\w+|PLTSTD(ERR|OUT)|PLT_(INCREMENTAL_GC|EXPANDER_\w+|LINKLET_\w+|TR_\w+))$/;
const OUTPUT = 'output ';
const DEFAULTS: Required<Pick<Work, 'modules' | 'declared'>> = {
  modules: { stampOf: () => undefined, importsOf: () => [] },
  declared: { fields: '', inputs: undefined },
};

export class Action<Result> {
  readonly current: CurrentInputs;
  readonly #store: ActionStore;
  readonly #work: Work & typeof DEFAULTS;
  readonly #key: Record<string, unknown>;
  /** The values by which the last lookup found its way. */
  #asked: InputTable = {};
  #lookup: Lookup<Stored<Result>> | undefined;
  #miss: Miss | undefined;
  #search: Search = {};
  #outputBytes: Record<string, Buffer> = {};

  constructor(checkout: Checkout, store: ActionStore, given: Work) {
    const work = { ...DEFAULTS, ...given };
    const current = (this.current = new CurrentInputs(checkout, work.modules, work.env));
    const { module, declared } = work;
    const ofFile = work.bySubmodule ? work.modules.stampOf(module ?? '')?.ofFile : undefined;
    const ambient = work.ignoresLocale
      ? []
      : Object.keys(current.env).filter((name) => READ_AT_START.test(name));
    const variables = ambient.sort().filter((name) => current.env[name] !== undefined);
    this.#store = store;
    this.#work = work;
    this.#key = {
      'the toolchain': checkout.racket.identity,
      ...(module !== undefined && {
        [module]: ofFile ?? current.valueOf({ kind: 'module', subject: module }),
      }),
      ...work.key,
      ...Object.fromEntries(variables.map((name) => [`the environment variable ${name}`, current.env[name]])),
      [`the list in ${declared.fields}`]: declared.inputs?.map(nameOf),
    };
  }

  /** Differs whenever something that is known beforehand does. */
  get key(): string {
    return sha1(JSON.stringify([this.#work.name, this.#key]));
  }

  /** The inputs that differ in the nearest result that the last `find` came upon. */
  get differing(): Input[] {
    return (this.#lookup?.differing ?? []).map(inputOf);
  }

  /** The files of that result, for work that can check for itself which parts of them it can use. */
  async nearestFiles(): Promise<Record<string, Buffer>> {
    return (await this.#lookup?.nearestFiles?.()) ?? {};
  }

  /** Starts fetching from the remote what `find` will want. */
  prefetch(prediction?: unknown): void {
    void this.#store.prefetch({ key: this.key, prediction });
  }

  /** A stored result whose inputs are all as they are now. It changes nothing on disk. */
  async find(search: Search = {}): Promise<Found<Result> | undefined> {
    const asked: InputTable = (this.#asked = {});
    let looking = true;
    // There can be thousands of inputs, and few of them have to be waited for.
    const current = (name: string): string | Promise<string> => {
      const input = inputOf(name);
      const keep = (value: string): string => (asked[name] ??= value);
      const read = (): string | Promise<string> => {
        const value = asked[name] ?? this.#valueOf(input);
        return typeof value === 'string' ? keep(value) : value.then(keep);
      };
      const settling = looking && isModule(input) ? search.settle?.(input.subject) : undefined;
      return settling ? settling.then(read) : read();
    };
    this.#search = search;
    this.#miss = undefined;
    const { found, rejected } = (this.#lookup = await this.#store.find({
      ...search,
      key: this.key,
      current,
    }));
    looking = false;
    if (
      this.#work.hasVerdict &&
      (found || rejected) &&
      (await this.#verdicts().hasFailed(found?.result ?? {}))
    )
      return void (this.#miss = { kind: 'flaky' });
    if (!found) return undefined;

    const { value: result, ...rest } = found.result;
    const inputs = Object.entries(found.inputs).filter(([name]) => !(name in (rest.found ?? {})));
    const trace = { ...rest, inputs: Object.fromEntries(inputs) };
    const [path] = this.#work.needsAllWrites ? changedElsewhere(this.current, trace) : [];
    if (path !== undefined) return void (this.#miss = { kind: 'output', path });
    this.#outputBytes = found.files;
    const files = Object.entries(found.files).filter(([name]) => !name.startsWith(OUTPUT));
    return { result, trace, files: Object.fromEntries(files) };
  }

  /** The outputs that `restore` would write or remove. */
  missingOutputs({ trace }: Found<Result>): string[] {
    return differingOutputs(this.current.checkout.disk, trace.outputs);
  }

  /** Brings back what the run wrote in the workspace. If that cannot be done, the work has to be. */
  restore({ trace: { outputs = {} } }: Found<Result>): boolean {
    const path = restoreOutputs(
      this.current.checkout.disk,
      outputs,
      (each) => this.#outputBytes[OUTPUT + each],
    );
    if (path !== undefined) this.#miss = { kind: 'output', path };
    return path === undefined;
  }

  /** The result that `find` has given is wrong, and must not be served on this machine again. */
  async reject(): Promise<void> {
    await this.#lookup?.reject();
    this.#miss = { kind: 'rejected' };
  }

  /** Call it just before the work, and hand the outcome to what it gives. That stores the result, if it may. */
  start(): (outcome: Outcome<Result>) => Promise<Trace> {
    const { fields, inputs } = this.#work.declared;
    const values = inputs && this.current.tableOf(inputs);
    const started = Date.now();
    const today = this.current.tableOf([TODAY]);
    return async (outcome) => {
      const { observation, result, files = {} } = outcome;
      const { disk } = this.current.checkout;
      const more: InputTable = { ...observation.inherited };
      for (const input of outcome.inputs ?? []) more[nameOf(input)] = await this.#valueOf(input);
      const paths = [...observation.paths, ...(this.#work.isPartOfSetup ? [] : observation.compiledFolders)];
      // A shell command or a URL that is made from a path may be wrong if that has a space in it.
      if (this.#work.hasVerdict || observation.traced?.code === 'program')
        Object.assign(more, this.current.tableOf([{ kind: 'checkout', subject: 'characters' }]));
      const { module, source } = this.#work;
      const isObserved = this.#work.bySubmodule && !mayLoadUnseen(observation);
      if (this.#work.bySubmodule && !isObserved && module !== undefined)
        Object.assign(more, this.current.tableOf([{ kind: 'module', subject: module }]));
      const loaded = observation.modules.map((module) => importKey(this.current.checkout.root, module));
      const sources = this.#sourcesOf([...loaded, ...modulesIn(more)]);
      const given = JSON.stringify([this.#work.name, this.#work.key, outcome.code]);
      const bySubmodule = isObserved ? module : undefined;
      const beginning = {
        fields,
        values,
        started,
        given,
        bySubmodule,
        sources: sources.concat(source ?? []),
      };
      const trace = traceOf(this.current, { ...observation, paths }, beginning, more);
      if (observation.chance.length > 0) {
        trace.chance = observation.chance;
        Object.assign(trace.inputs, today);
      }
      trace.uncacheable ??= this.#unknownBytecode();
      const isFlaky = !trace.uncacheable && (await this.#isFlaky(trace, outcome.verdicts));
      trace.uncacheable = isFlaky ? { kind: 'flaky' } : (outcome.uncacheable ?? trace.uncacheable);

      const outputs = Object.entries(trace.uncacheable ? {} : (trace.outputs ?? {}));
      const written = outputs.flatMap(([path, { kind }]) =>
        kind === 'file' ? [[OUTPUT + path, disk.read(path)]] : [],
      );
      const all: Record<string, Uint8Array> = { ...files, ...Object.fromEntries(written) };
      const texts = [JSON.stringify([result, outputs]), ...Object.values(all), ...(outcome.expanded ?? [])];
      Object.assign(trace.inputs, this.current.tableOf(this.current.places.heldIn(texts)));
      if (!trace.uncacheable) await this.#save(trace, result, all);
      const asLeft = !trace.uncacheable && outcome.standsAsLeft ? this.#asLeft(trace) : undefined;
      if (asLeft) await this.#save(asLeft, result, all);
      if (!this.#store.isBypassed && !this.#work.isNeverExplained)
        this.#lastRun().replace(asLeft ?? trace, sources);
      return trace;
    };
  }

  /** Why the last `find` gave nothing, or its result could not be used. */
  async explain(): Promise<Miss> {
    if (this.#store.isBypassed) return { kind: 'off' };
    if (this.#miss) return this.#miss;
    if (this.#lookup?.rejected) return { kind: 'rejected' };
    // A test whose result was found runs all the same if a later one needs what it wrote.
    const [path] = changedElsewhere(this.current, this.#lookup?.found?.result ?? {});
    if (path !== undefined) return { kind: 'output', path };
    return this.#lastRun().explain(this.differing[0]);
  }

  #lastRun(): LastRun {
    const { name, module } = this.#work;
    const valueOf = (input: Input): string | Promise<string> => this.#valueOf(input);
    return new LastRun(this.#store, { name, module, key: this.#key, current: this.current, valueOf });
  }

  #verdicts(): Verdicts {
    return new Verdicts(this.#store, this.key, (name) => this.#valueOf(inputOf(name)));
  }

  async #isFlaky(trace: Trace, verdicts: Verdict[] = []): Promise<boolean> {
    if (verdicts.length === 0) return false;
    const hadPassed = this.#lookup?.found !== undefined || this.#lookup?.rejected === true;
    const isSame =
      hadPassed &&
      Object.entries(trace.inputs).every(([name, value]) => (this.#asked[name] ?? value) === value);
    return this.#verdicts().add(trace, isSame ? [...verdicts, 'passed'] : verdicts);
  }

  /** It holds only while every output is untouched, so it never writes over a later edit. Adding to a file again would differ. */
  #asLeft({ left, found, outputs = {}, ...trace }: Trace): Trace | undefined {
    const all = Object.entries(outputs);
    if ((!left && !found) || all.some(([, each]) => each.added && each.kind === 'file')) return undefined;
    const untouched = all.map(([subject, { kind }]): Input => ({
      kind: kind === 'folder' ? 'list' : 'file',
      subject,
    }));
    this.#asked = {};
    return {
      ...trace,
      outputs,
      inputs: { ...trace.inputs, ...left, ...this.current.tableOf([...inputsOf(found), ...untouched]) },
    };
  }

  #valueOf(input: Input): string | Promise<string> {
    return input.kind === 'answer' ? (this.#work.answer?.(input.subject) ?? '') : this.current.valueOf(input);
  }

  #unknownBytecode(): Uncacheable | undefined {
    const { module } = this.#work;
    return module !== undefined && this.#key[module] === UNKNOWN_BYTECODE
      ? { kind: 'bytecode', module }
      : undefined;
  }

  /** The place for a result follows from the values before the run, which it may have changed. */
  async #save(trace: Trace, value: Result, files: Record<string, Uint8Array>): Promise<void> {
    const { inputs: read, left, outputs, elsewhere, appended, unseen, declared, chance } = trace;
    const found = Object.entries(trace.found ?? {}).filter(([name]) => !(name in read));
    const inputs = { ...read, ...Object.fromEntries(found) };
    const before = { ...this.#asked, ...inputs };
    const lookup = await this.#store.find<Stored<Result>>({
      key: this.key,
      prediction: this.#search.prediction,
      novel: true,
      current: (name) => before[name] ?? this.#valueOf(inputOf(name)),
    });
    const result = {
      value,
      found: found.length > 0 ? Object.fromEntries(found) : undefined,
      left,
      outputs,
      elsewhere,
      appended,
      unseen,
      declared,
      chance,
    };
    await lookup.save({ inputs, result, files });
  }

  /** The workspace's modules that it depends on. `keys` are of those that it has loaded. */
  #sourcesOf(keys: string[]): string[] {
    const { module, modules } = this.#work;
    const files = (module === undefined ? [] : [module, ...keys])
      .flatMap((key) => this.current.checkout.racket.resolve(key) ?? [])
      .filter((file) => !isAbsolute(file));
    return [...closure(files, (file) => modules.importsOf(file))];
  }
}
