// A subprocess, a place, the network or a foreign library can use anything. These inputs stand for what it may have.
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { readIfPresent } from '@plt/atomic-file';
import { child, closure, isWithin, sha1, STATE_FOLDER, type Project } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';
import type { Inputs } from '../../session/inputs.ts';
import { Reach } from '../../session/reach.ts';
import type { Test } from './result.ts';

const BUILT = new Set(['compiled', 'node_modules', '.git', '.nx', STATE_FOLDER]);
/** A shell, Nx or npm sets these anew for each run. */
const PASSING = /^(_|PWD|OLDPWD|SHLVL|NX_.*|npm_.*)$/;

export class Unseen {
  readonly #inputs: Inputs;
  readonly #outputFolders: string[];
  readonly #files = new Map<string, [file: string, hash: string][]>();
  readonly #digests = new Map<string, string>();
  readonly #words = new Map<string, Set<string>>();
  readonly #names = new Map<Project, string[]>();
  #reach: Reach | undefined;

  constructor(inputs: Inputs, outputFolders: string[]) {
    this.#inputs = inputs;
    this.#outputFolders = outputFolders;
  }

  /** The names of the inputs for a test, which has loaded these workspace modules by name. */
  namesFor({ project, file }: Test, loaded: string[] = []): string[] {
    const { workspace } = this.#inputs;
    const projects = new Set([project ?? [], loaded.flatMap((each) => workspace.ownerOf(each) ?? [])].flat());
    const own = project && isWithin(file, project.root) ? [] : namesOfFolder(posix.dirname(file));
    return [...new Set([...own, ...[...projects].flatMap((each) => this.#namesOf(each))])];
  }

  /** Changes with any file beneath the folder. */
  filesIn(folder: string): string {
    const digest = this.#digests.get(folder) ?? sha1(JSON.stringify(this.#list(folder)));
    this.#digests.set(folder, digest);
    return digest;
  }

  /** Changes with any variable whose name is a word in a file beneath the folder. */
  variablesIn(folder: string, env: Environment): string {
    const words = this.#list(folder).map(([file, hash]) => this.#wordsOf(file, hash));
    const names = Object.keys(env).filter(
      (name) => env[name] !== undefined && !PASSING.test(name) && words.some((each) => each.has(name)),
    );
    return sha1(
      names
        .sort()
        .map((name) => this.#inputs.valueOf(`variable:${name}`, env))
        .join(),
    );
  }

  /** Files may have changed. */
  forget(): void {
    this.#files.clear();
    this.#digests.clear();
  }

  #namesOf(project: Project): string[] {
    let names = this.#names.get(project);
    if (names) return names;
    const { workspace } = this.#inputs;
    const reach = (this.#reach ??= new Reach(workspace));
    const needed = closure(reach.projects(project), ({ dependencies }) =>
      dependencies.flatMap((name) => workspace.project(name) ?? []),
    );
    const named = reach.named(project).filter((file) => !workspace.ownerOf(file) && workspace.tree.has(file));
    names = [
      ...[...needed].flatMap(({ root }) => namesOfFolder(root)),
      ...named.map((file) => `file:${file}`),
    ];
    this.#names.set(project, names);
    return names;
  }

  #list(folder: string): [file: string, hash: string][] {
    const files = this.#files.get(folder) ?? this.#walk(folder, []);
    this.#files.set(folder, files);
    return files;
  }

  /** `above` holds the folders on the way here, since links can make a loop. */
  #walk(folder: string, above: number[]): [file: string, hash: string][] {
    const { hashes } = this.#inputs;
    const own = hashes.stat(folder);
    if (!own?.isDirectory() || above.includes(own.ino)) return [];
    const names = readdirSync(hashes.absolute(folder)).filter((name) => !BUILT.has(name));
    return names.sort().flatMap((name): [string, string][] => {
      const path = child(folder, name);
      const stats = hashes.stat(path);
      if (!stats?.isDirectory()) return [[path, `${hashes.of(path, stats)} ${(stats?.mode ?? 0) & 0o100}`]];
      return this.#outputFolders.includes(path) ? [] : this.#walk(path, [...above, own.ino]);
    });
  }

  #wordsOf(file: string, hash: string): Set<string> {
    let words = this.#words.get(hash);
    if (words) return words;
    const { hashes } = this.#inputs;
    const bytes = hashes.stat(file)?.isFile() ? readIfPresent(hashes.absolute(file)) : undefined;
    words = new Set(bytes && !bytes.includes(0) ? bytes.toString('latin1').match(/[A-Za-z_]\w*/g) : []);
    this.#words.set(hash, words);
    return words;
  }
}

const namesOfFolder = (folder: string): string[] => [`files:${folder}`, `variables:${folder}`];
