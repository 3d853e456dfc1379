// Passes in the store: what one depends on, and whether it still holds.
import { isAbsolute } from 'node:path';
import { closure, isWithin, signature, workspacePath } from '@plt/collection-graph';
import { bytecodePlaces, type Observation } from '@plt/racket-bridge';
import type { Lookup } from '@plt/result-store';
import { LIBRARY, type Inputs } from '../../session/inputs.ts';
import { pathOfInput, splitInput } from '../../session/observed.ts';
import type { Session } from '../../session/session.ts';
import type { Runnable } from '../compile/apart.ts';
import type { Attempt } from './attempt.ts';
import type { Test } from './result.ts';
import { Unseen } from './unseen.ts';

export interface Pass {
  verdict: Attempt['verdict'];
  /** The workspace files that it wrote, as it left them. */
  left: Record<string, string>;
}

/** A value for each named input. */
export type Used = Record<string, string>;

/** Racket, the C library and OpenSSL read these for themselves, where nothing sees it. */
const AMBIENT =
  /^(TZ|LANG|LANGUAGE|LC_\w+|OPENSSL_\w+|PLTSTD(ERR|OUT)|PLT_(INCREMENTAL_GC|EXPANDER_\w+|LINKLET_\w+|TR_\w+))$/;
/** The runner sets these. */
const OWN_VARIABLES = ['PWD', 'PLTCOMPILEDROOTS'];
/** A path outside the workspace may have been worked out from any of these. */
const WHEREABOUTS = [
  'checkout:path',
  ...['HOME', 'PLTUSERHOME', 'TMPDIR', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_CACHE_HOME'].map(
    (name) => `variable:${name}`,
  ),
];
const SYSTEM_PATH = /^\/(usr|etc|s?bin|lib\w*|proc|sys|dev|nix)(\/|$)/;
const UNSEEN_EFFECTS = ['subprocess', 'network', 'listen', 'place', 'foreign', 'unwatched'];
/** Another tool has compiled the module, and nothing says against what. */
const UNKNOWN_BYTECODE = 'unknown bytecode';
const STORED_OUTPUT_LENGTH = 64 * 1024;

export class Passes {
  readonly #session: Session;
  readonly #runnable: Runnable;
  readonly #inputs: Inputs;
  readonly #unseen: Unseen;
  #signatures = new Map<string, string>();

  constructor(session: Session, runnable: Runnable) {
    this.#session = session;
    this.#runnable = runnable;
    this.#inputs = runnable.inputs;
    this.#unseen = new Unseen(runnable.inputs, session.options.outputFolders);
  }

  find(test: Test): Promise<Lookup<Pass>> {
    return this.#session.store.find<Pass>({
      key: this.keyOf(test),
      present: (name) => this.present(name, test),
    });
  }

  /** What is known of a run beforehand. */
  keyOf(test: Test): string {
    const { file, settings, env } = test;
    const ambient = Object.keys(env).filter((name) => AMBIENT.test(name) && env[name] !== undefined);
    return JSON.stringify([
      'test',
      this.#inputs.toolchain,
      [file, this.#moduleValue(file)],
      [...test.arguments, ...settings.arguments],
      [settings.submodule ?? null, settings.runIfAbsent],
      settings.timeout === undefined ? null : String(test.timeout ?? settings.timeout),
      ambient.sort().map((name) => `${name}=${env[name]}`),
    ]);
  }

  /** Call it before any test runs. A module that is written after this may not be the one that its stamp is for. */
  noteModules(): void {
    const files = [...this.#inputs.workspace.modules.keys()].filter((file) => !isAbsolute(file));
    this.#signatures = new Map(files.map((file) => [file, this.#signatureOf(file)]));
  }

  hasAnyModuleChanged(): boolean {
    return [...this.#signatures].some(([file, was]) => this.#signatureOf(file) !== was);
  }

  /** What the test's collections are like, in case its run turns out not to be seen whole. */
  before(test: Test): Used {
    const names = this.#unseen.namesFor(test).filter((name) => !name.startsWith('variables:'));
    return Object.fromEntries(names.map((name) => [name, this.present(name, test)]));
  }

  /** Files may have changed. */
  forget(): void {
    this.#unseen.forget();
  }

  usedBy(test: Test, observation: Observation, before: Used): Used {
    const { root } = this.#session;
    const variables = observation.variables.filter((name) => !OWN_VARIABLES.includes(name));
    const { collects } = this.#inputs.installation.toolchain.folders;
    // What Racket's own modules import is part of the toolchain.
    const modules = observation.modules.filter(({ path, byName }) => byName || !isWithin(path, collects));
    const keys = modules.map(({ kind, path }) =>
      kind === 'lib' ? LIBRARY + path : workspacePath(root, path),
    );
    const names = keys.map((key) => `module:${key}`);
    const used = this.#inputs.observed({ ...observation, variables }, test.env);
    if (Object.entries(used).some(([name, value]) => value !== 'folder' && this.#isAbroad(name)))
      names.push(...WHEREABOUTS);
    if (observation.effects.some((effect) => UNSEEN_EFFECTS.includes(effect))) {
      this.forget();
      names.push(
        ...this.#unseen.namesFor(
          test,
          keys.flatMap((key) => this.#inputs.moduleOf(key) ?? []),
        ),
      );
    }
    for (const name of names.sort()) used[name] ??= before[name] ?? this.present(name, test);
    return used;
  }

  /** The inputs about files that are no longer as the test saw them. */
  changed(test: Test, used: Used, { withModules = true } = {}): string[] {
    const isAboutFiles = (name: string): boolean =>
      pathOfInput(name) !== undefined || name.startsWith('files:');
    const names = Object.keys(used);
    const modules = names.flatMap((name) => {
      const [kind, key] = splitInput(name);
      return (kind === 'module' && this.#inputs.moduleOf(key)) || [];
    });
    const written = [...closure(withModules ? [test.file, ...modules] : [], this.#runnable.importsOf)].filter(
      (file) => (this.#signatures.get(file) ?? this.#signatureOf(file)) !== this.#signatureOf(file),
    );
    return [
      ...names.filter((name) => isAboutFiles(name) && this.present(name, test) !== used[name]),
      ...written.map((file) => `file:${file}`),
    ];
  }

  /** A run that changed what it had read, as one that writes a missing snapshot does, has to be repeated. */
  async save(test: Test, lookup: Lookup<Pass>, { verdict, observation }: Attempt, used: Used): Promise<void> {
    if ([this.#moduleValue(test.file), ...Object.values(used)].includes(UNKNOWN_BYTECODE)) return;
    if (this.changed(test, used).length > 0) return;
    const { root } = this.#session;
    const written = (observation?.written ?? []).filter((path) => isWithin(path, root));
    const left = written
      .map((path) => workspacePath(root, path))
      .map((file) => [file, this.#inputs.hashes.of(file)]);
    const output = verdict.output.slice(-STORED_OUTPUT_LENGTH).replaceAll(`${root}/`, '');
    await lookup.save({
      inputs: used,
      result: { verdict: { ...verdict, output }, left: Object.fromEntries(left) as Used },
    });
  }

  present(name: string, { env }: Test): string {
    const [kind, subject] = splitInput(name);
    if (kind === 'module') return this.#moduleValue(subject);
    if (kind === 'files') return this.#unseen.filesIn(subject);
    if (kind === 'variables') return this.#unseen.variablesIn(subject, env);
    return this.#inputs.valueOf(name, env);
  }

  /** Without bytecode a module is loaded from its source, and then all that this takes is observed. */
  #moduleValue(key: string): string {
    const file = this.#inputs.resolve(key);
    if (file === undefined) return '';
    const { hashes } = this.#inputs;
    const stamp = this.#runnable.stampOf(key);
    if (stamp) return `${isAbsolute(file) ? '' : file} ${stamp.hash}`;
    return this.#bytecodeOf(file).some((path) => hashes.stat(path))
      ? UNKNOWN_BYTECODE
      : `${file} source ${hashes.of(file)}`;
  }

  #isAbroad(name: string): boolean {
    const path = pathOfInput(name) ?? '';
    return isAbsolute(path) && !SYSTEM_PATH.test(path) && !this.#inputs.installation.holds(path);
  }

  #signatureOf(file: string): string {
    return [file, ...this.#bytecodeOf(file)].map((path) => signature(this.#inputs.hashes.stat(path))).join();
  }

  #bytecodeOf(file: string): string[] {
    const { hashes, installation } = this.#inputs;
    return bytecodePlaces(hashes.absolute(file), installation.toolchain.compiledRoots);
  }
}
