// Answers a renderer's questions about the rest of the workspace; manual-links.rkt lists them.
import type { Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { type Inputs, LIBRARY, type Session } from '@plt/workspace-session';
import { ManualLinks } from './links.ts';
import { lockedPackageLookup, type LockedManuals } from './locked-manuals.ts';
import { isDocumentedHere, planManuals, type Manual, type Manuals } from './plan.ts';

/** These keys belong to one manual, which they name by its collection path. */
const PREFIXED = /^\((?:part|tech|cite) (?:\("\(lib (.+?)\)")?/;

type Table = ReadonlyMap<string, string>;
type Tables = [Manual, Table][];
type Answer = [manual: string, entry: string] | LockedManuals | boolean;

export class CrossReferences {
  readonly plans: Map<Project, Manuals>;
  readonly links: ManualLinks;
  /** By name, so that the same one wins each time where two define a tag. */
  readonly manuals: Manual[];
  readonly #inputs: Inputs;
  readonly #documents: (project: Project) => boolean;
  readonly #targetsOf: (manual: Manual) => Promise<Table>;
  readonly #lockedPackageOf: (library: string) => LockedManuals | undefined;
  readonly #near = new Map<Manual, Promise<Tables>>();
  readonly #consulted = new Map<Manual, Set<Manual>>();
  readonly #faults = new Map<Manual, UserError>();
  #all: Promise<Tables> | undefined;

  constructor(
    session: Session,
    inputs: Inputs,
    targetsOf: (manual: Manual) => Promise<Table>,
    documents = isDocumentedHere,
  ) {
    this.#documents = documents;
    this.plans = planManuals(inputs.workspace, documents);
    this.links = new ManualLinks(inputs.workspace, this.plans);
    this.manuals = [...this.plans.values()]
      .flatMap(({ manuals, errors }) => (errors.length > 0 ? [] : manuals))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    this.#inputs = inputs;
    this.#targetsOf = targetsOf;
    this.#lockedPackageOf = lockedPackageLookup(session, inputs);
  }

  /** The other manuals that one is likely to link to. */
  linkedFrom(manual: Manual): Manual[] {
    const projects = new Set(this.links.linkedFrom(manual.project));
    return this.manuals.filter((other) => other !== manual && projects.has(other.project));
  }

  /** Their targets. */
  near(manual: Manual): Promise<Tables> {
    let tables = this.#near.get(manual);
    tables ??= this.#tablesFor(manual, this.linkedFrom(manual));
    this.#near.set(manual, tables);
    return tables;
  }

  async answer(manual: Manual, question: string): Promise<Answer> {
    const [, kind, subject = ''] = /^(\w+):(.*)$/s.exec(question) ?? [];
    if (kind === 'inside' || kind === 'exports') return this.#isInside(subject);
    if (kind === 'locked') return this.#lockedPackageOf(subject) ?? false;
    const [prefixed, library] = PREFIXED.exec(subject) ?? [];
    const named = this.manuals.filter((other) => other !== manual && other.library === library);
    const tables = await (prefixed
      ? this.#tablesFor(manual, named)
      : kind === 'link'
        ? this.near(manual)
        : (this.#all ??= Promise.all(this.manuals.map((other) => this.#tableOf(other)))));
    const [other, table] = tables.find(([each, targets]) => each !== manual && targets.has(subject)) ?? [];
    return other ? [other.name, table?.get(subject) ?? ''] : false;
  }

  /** The manuals that one may link to and that fail, each with its fault. Their tables count as empty. */
  faultsNear(manual: Manual): [Manual, UserError][] {
    return [...(this.#consulted.get(manual) ?? [])].flatMap((other): [Manual, UserError][] => {
      const fault = this.#faults.get(other);
      return fault ? [[other, fault]] : [];
    });
  }

  #tablesFor(manual: Manual, others: Manual[]): Promise<Tables> {
    this.#consulted.set(manual, new Set([...(this.#consulted.get(manual) ?? []), ...others]));
    return Promise.all(others.map((other) => this.#tableOf(other)));
  }

  async #tableOf(manual: Manual): Promise<Tables[number]> {
    try {
      return [manual, await this.#targetsOf(manual)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#faults.set(manual, error);
      return [manual, new Map()];
    }
  }

  /** A file that is nowhere counts if its collection is the workspace's alone. */
  #isInside(library: string): boolean {
    const { workspace, installation } = this.#inputs;
    const [collection = ''] = library.split('/');
    if (this.#inputs.resolve(LIBRARY + library) === undefined)
      return (
        installation.foldersOf(collection).length === 0 &&
        workspace.projects.some((project) => project.collection === collection && this.#documents(project))
      );
    const file = this.#inputs.moduleOf(LIBRARY + library);
    const owner = file === undefined ? undefined : workspace.ownerOf(file);
    return owner !== undefined && this.#documents(owner);
  }
}
