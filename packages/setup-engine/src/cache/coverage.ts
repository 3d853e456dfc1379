// Nx stores a result under a key that is made before the task runs. So a compilation that turns out to have
// used something outside that key must fail, or another checkout could be served a stale result.
import { isAbsolute, posix, relative } from 'node:path';
import { isWithin, type Project, type Unit, type Workspace } from '@plt/collection-graph';
import { UserError, write, string } from '@plt/sexp';
import type { Freshness } from '../compile/freshness.ts';
import { ADDON_FOLDER } from '../racket/environment.ts';

/** One error for each thing that the project's modules used and its unit's key does not cover. */
export function uncoveredInputs({ inputs, records, stamps }: Freshness, project: Project): UserError[] {
  const { workspace } = inputs;
  const errors = new Map<string, UserError>();
  const covered = new Coverage(workspace, workspace.unitOf(project));
  for (const file of records.filesOf(project).filter((module) => stamps.has(module))) {
    const { imports = {}, files = {} } = records.get(file) ?? {};
    for (const used of Object.keys(imports).flatMap((key) => inputs.moduleOf(key) ?? [])) {
      if (!covered.module(used)) errors.set(used, uncoveredModule(workspace, project, file, used, covered));
    }
    for (const used of Object.keys(files)) {
      const installed = isAbsolute(used) && inputs.installation.holds(used);
      if (!installed && !covered.file(used)) errors.set(used, uncoveredFile(workspace, project, file, used));
    }
  }
  return [...errors.values()];
}

class Coverage {
  readonly #workspace: Workspace;
  readonly #unit: Unit;
  /** The units found so far beneath this one. The search goes on only as far as a question needs. */
  readonly #beneath: Set<Unit>;
  readonly #search: Iterator<Unit>;

  constructor(workspace: Workspace, unit: Unit) {
    this.#workspace = workspace;
    this.#unit = unit;
    this.#beneath = new Set([unit]);
    this.#search = this.#beneath.values();
  }

  dependsOn(project: Project): boolean {
    return this.#some((unit) => unit.projects.includes(project), this.#workspace.unitOf(project));
  }

  module(file: string): boolean {
    const owner = this.#workspace.ownerOf(file);
    if (!owner || !this.dependsOn(owner)) return this.file(file);
    return owner.reached.includes(file) || this.file(file);
  }

  /** Its own key covers all its sources. A dependency's digest covers only what that one declares or reaches. */
  file(file: string): boolean {
    if (isWithin(file, ADDON_FOLDER)) return true;
    const owner = this.#workspace.ownerOf(file);
    if (owner && this.#unit.projects.includes(owner) && owner.sources.includes(file)) return true;
    if (owner && (owner.archive || owner.collection === undefined) && this.dependsOn(owner)) return true;
    const lists = ({ inputs, infos }: Project): boolean =>
      inputs.includes(file) || infos.some(({ info }) => info.file === file);
    return this.#some((unit) => unit.projects.some(lists));
  }

  #some(test: (unit: Unit) => boolean, likely?: Unit): boolean {
    if (likely ? this.#beneath.has(likely) : [...this.#beneath].some(test)) return true;
    for (let next = this.#search.next(); !next.done; next = this.#search.next()) {
      for (const unit of next.value.dependencies) this.#beneath.add(unit);
      if (next.value.dependencies.some(test)) return true;
    }
    return false;
  }
}

function uncoveredModule(
  workspace: Workspace,
  project: Project,
  file: string,
  used: string,
  covered: Coverage,
): UserError {
  const owner = workspace.ownerOf(used);
  if (!owner?.collection || covered.dependsOn(owner)) return uncoveredFile(workspace, project, file, used);
  return uncovered(project, file, `required ${used}`, 'compile-depends', owner.collection);
}

function uncoveredFile({ root }: Workspace, project: Project, file: string, used: string): UserError {
  const path = isAbsolute(used)
    ? used
    : relative(posix.join(root, project.root), posix.join(root, used)) || '.';
  return uncovered(project, file, `read ${used}`, 'compile-inputs', path);
}

function uncovered(project: Project, file: string, deed: string, field: string, value: string): UserError {
  const info = project.infos.find(({ directory }) => directory === project.root)?.info;
  const line = `(define ${field} '(${write(string(value))}))`;
  const hint = !info
    ? `create ${posix.join(project.root, 'info.rkt')} with the lines: #lang info ${line}`
    : info.fields.includes(field)
      ? `add ${write(string(value))} to \`${field}\` in ${info.file}`
      : `add this line to ${info.file}: ${line}`;
  return new UserError(`a macro ${deed}, which the cache key does not cover`, { location: { file }, hint });
}
