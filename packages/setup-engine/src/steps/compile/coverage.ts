// Nx stores a result under a key that is made before the task runs. So a compilation that turns out to have
// used something outside that key must fail, or another checkout could be served a stale result.
import { isAbsolute, posix } from 'node:path';
import { isWithin, type Project, type Unit, type Workspace } from '@plt/collection-graph';
import { ADDON_FOLDER } from '@plt/racket-bridge';
import { write, string } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Freshness } from './freshness.ts';

type Field = 'compile-depends' | 'compile-inputs';

/** Errors for what the project's modules used and its unit's key does not cover, each with the line to add. */
export function uncoveredInputs({ inputs, records, stamps }: Freshness, project: Project): UserError[] {
  const { workspace } = inputs;
  const covered = new Coverage(workspace, workspace.unitOf(project));
  const gaps: { field: Field; value: string; file: string; deed: string }[] = [];
  const noteFile = (file: string, used: string): void => {
    const value = isAbsolute(used) ? used : posix.relative(`/${project.root}`, `/${used}`) || '.';
    gaps.push({ field: 'compile-inputs', value, file, deed: `read ${used}` });
  };
  for (const file of records.filesOf(project).filter((module) => stamps.has(module))) {
    const { imports = {}, files = {} } = records.get(file) ?? {};
    for (const used of Object.keys(imports).flatMap((key) => inputs.moduleOf(key) ?? [])) {
      if (covered.module(used)) continue;
      const owner = workspace.ownerOf(used);
      if (!owner?.collection || covered.dependsOn(owner)) noteFile(file, used);
      else gaps.push({ field: 'compile-depends', value: owner.collection, file, deed: `required ${used}` });
    }
    for (const used of Object.keys(files)) {
      if (!(isAbsolute(used) && inputs.installation.holds(used)) && !covered.file(used)) noteFile(file, used);
    }
  }
  return [...new Set(gaps.map(({ field }) => field))].map((field) => {
    const own = gaps.filter((gap) => gap.field === field);
    const values = [...new Set(own.map(({ value }) => value))];
    const more = values.length > 1 ? ` and ${values.length - 1} more` : '';
    return new UserError(`a macro ${own[0]?.deed}${more}, which the cache key does not cover`, {
      location: { file: own[0]?.file ?? project.root },
      hint: lineToAdd(project, field, values),
    });
  });
}

function lineToAdd(project: Project, field: Field, values: string[]): string {
  const info = project.infos.find(({ directory }) => directory === project.root)?.info;
  const written = values.map((value) => write(string(value))).join(' ');
  const line = `(define ${field} '(${written}))`;
  if (!info)
    return `create ${posix.join(project.root, 'info.rkt')} with \`#lang info\` and this line: ${line}`;
  if (info.fields.includes(field)) return `add ${written} to \`${field}\` in ${info.file}`;
  return `add this line to ${info.file}: ${line}`;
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
