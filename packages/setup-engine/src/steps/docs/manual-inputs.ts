// What a manual's stored results rest on, apart from the other manuals.
import { isAbsolute } from 'node:path';
import { isWithin, sha1, workspacePath } from '@plt/collection-graph';
import type { Effect, Environment, Observation } from '@plt/racket-bridge';
import { LIBRARY } from '../../session/inputs.ts';
import { splitInput, temporaryFolders } from '../../session/observed.ts';
import type { Runnable } from '../compile/apart.ts';
import type { Targets } from './renderer.ts';

const UNSEEN: Partial<Record<Effect, string>> = {
  subprocess: 'runs another program',
  network: 'uses the network',
  place: 'starts a place',
};
/** Scribble reads bytecode to follow re-exports. The modules' stamps stand for that. */
const BYTECODE = /\/compiled\/.*\.(zo|so|dll|dylib)$/;
const PLACE = 'checkout:path';
const BINDING_MODULE = /^(?:link|anywhere):\(dep \(\((?:submod \()?lib "([^"]+)"/;
const DOCUMENTED_MODULE = /^\(mod-path "([^" ]+)"\)$/;

export class ManualInputs {
  readonly #runnable: Runnable;
  readonly #env: Environment;
  readonly #staging: string;

  constructor(runnable: Runnable, env: Environment, staging: string) {
    this.#runnable = runnable;
    this.#env = env;
    this.#staging = staging;
  }

  /** Variables that Racket reads where it cannot be seen. */
  get locale(): [string, string | undefined][] {
    const names = Object.keys(this.#env).filter((name) => /^(TZ|LANG|LC_\w+)$/.test(name));
    return names.sort().map((name) => [name, this.#env[name]]);
  }

  valueOf(name: string): string {
    const { inputs, stampOf } = this.#runnable;
    const [kind, subject] = splitInput(name);
    if (kind === 'package') return this.#packageOf(subject);
    if (kind !== 'module') return inputs.valueOf(name, this.#env);
    return stampOf(subject)?.hash ?? sha1(`source ${inputs.hash(inputs.moduleOf(subject) ?? subject)}`);
  }

  /** `questions` are those that the renderer has asked. */
  table(observation: Observation, targets: Targets, questions: string[] = []): Record<string, string> {
    const paths = observation.paths.filter(
      ({ path }) => !isWithin(path, this.#staging) && !BYTECODE.test(path),
    );
    const names = [
      ...this.#modules(observation).map((key) => `module:${key}`),
      ...questions
        .flatMap((question) => BINDING_MODULE.exec(question)?.[1] ?? [])
        .map((path) => `module:${LIBRARY}${path}`),
      // `defmodule` names the module's package.
      ...targets.flatMap(([key]) => DOCUMENTED_MODULE.exec(key)?.[1] ?? []).map((path) => `package:${path}`),
    ];
    return {
      ...this.#runnable.inputs.observed({ ...observation, paths }, this.#env),
      ...Object.fromEntries([...new Set(names)].sort().map((name) => [name, this.valueOf(name)])),
    };
  }

  /** A result that shows the checkout's path, as an example's error message can, holds only there. */
  placeIn(contents: (string | Buffer)[]): Record<string, string> {
    const { root } = this.#runnable.inputs.workspace;
    return contents.some((each) => each.includes(root)) ? { [PLACE]: this.valueOf(PLACE) } : {};
  }

  /** Why a result cannot be stored, in words that follow "because it". */
  obstacle(observation: Observation): string | undefined {
    const { inputs, stampOf } = this.#runnable;
    const { root } = inputs.workspace;
    const [effect] = observation.effects.flatMap((each) => UNSEEN[each] ?? []);
    const [written] = this.written(observation);
    // Bytecode that the build has not vouched for could hide any import.
    const read = new Set(observation.paths.map(({ path }) => workspacePath(root, path)));
    const unknown = this.#modules(observation)
      .flatMap((key) => (stampOf(key) ? [] : (inputs.moduleOf(key) ?? [])))
      .find((file) => !read.has(file));
    return (
      effect ??
      (written && `writes ${written}`) ??
      (unknown && `loads ${unknown}, which is not among its dependencies`)
    );
  }

  /** The files that the manual has written, but for its pages and temporary ones. */
  written({ written }: Observation): string[] {
    const { root } = this.#runnable.inputs.workspace;
    const temporary = (path: string): boolean =>
      !isWithin(path, root) &&
      [...temporaryFolders(this.#env), '/dev'].some((folder) => isWithin(path, folder));
    return written
      .filter((path) => !isWithin(path, this.#staging) && !temporary(path))
      .map((path) => workspacePath(root, path))
      .sort();
  }

  #modules({ modules }: Observation): string[] {
    const { root } = this.#runnable.inputs.workspace;
    return modules.map(({ kind, path }) => (kind === 'lib' ? LIBRARY + path : workspacePath(root, path)));
  }

  #packageOf(modulePath: string): string {
    const { inputs } = this.#runnable;
    const file = inputs.resolve(`${LIBRARY}${modulePath}${modulePath.includes('/') ? '' : '/main'}.rkt`);
    if (file === undefined) return '';
    if (!isAbsolute(file)) return inputs.workspace.ownerOf(file)?.package.name ?? '';
    return inputs.installation.packages().find(({ directory }) => isWithin(file, directory))?.name ?? '';
  }
}
