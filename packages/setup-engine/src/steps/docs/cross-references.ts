// Answers a renderer's questions about the rest of the workspace; manual-links.rkt lists them.
import type { Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { LIBRARY, type Inputs } from '../../session/inputs.ts';
import { splitInput } from '../../session/observed.ts';
import { ManualLinks } from './links.ts';
import { isDocumentedHere, planManuals, type Manual, type Manuals } from './plan.ts';

/** These keys belong to one manual, which they name by its collection path. */
const PREFIXED = /^\((?:part|tech|cite) (?:\("\(lib (.+?)\)")?/;

type Table = ReadonlyMap<string, string>;
type Tables = [Manual, Table][];
export type Answer = [manual: string, entry: string] | boolean;

export class CrossReferences {
  readonly plans: Map<Project, Manuals>;
  readonly links: ManualLinks;
  /** By name, so that the same one wins each time where two define a tag. */
  readonly manuals: Manual[];
  readonly #inputs: Inputs;
  readonly #targetsOf: (manual: Manual) => Promise<Table>;
  readonly #near = new Map<Manual, Promise<Tables>>();
  #all: Promise<Tables> | undefined;

  constructor(inputs: Inputs, targetsOf: (manual: Manual) => Promise<Table>) {
    this.plans = planManuals(inputs.workspace);
    this.links = new ManualLinks(inputs.workspace, this.plans);
    this.manuals = [...this.plans.values()]
      .flatMap(({ manuals, errors }) => (errors.length > 0 ? [] : manuals))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    this.#inputs = inputs;
    this.#targetsOf = targetsOf;
  }

  /** The other manuals that one is likely to link to. */
  linkedFrom(manual: Manual): Manual[] {
    const projects = new Set(this.links.linkedFrom(manual.project));
    return this.manuals.filter((other) => other !== manual && projects.has(other.project));
  }

  /** Their targets. Without one of them, the pages would lack links. */
  near(manual: Manual): Promise<Tables> {
    let tables = this.#near.get(manual);
    tables ??= Promise.all(this.linkedFrom(manual).map((other) => this.#needed(manual, other)));
    this.#near.set(manual, tables);
    return tables;
  }

  async answer(manual: Manual, question: string): Promise<Answer> {
    const [kind, subject] = splitInput(question);
    if (kind === 'inside') return this.#isInside(subject);
    const [prefixed, library] = PREFIXED.exec(subject) ?? [];
    const named = this.manuals.filter((other) => other !== manual && other.library === library);
    const tables = await (prefixed
      ? Promise.all(named.map((other) => this.#needed(manual, other)))
      : kind === 'link'
        ? this.near(manual)
        : this.#everywhere());
    const [other, table] = tables.find(([each, targets]) => each !== manual && targets.has(subject)) ?? [];
    return other ? [other.name, table?.get(subject) ?? ''] : false;
  }

  async #needed(manual: Manual, other: Manual): Promise<Tables[number]> {
    try {
      return [other, await this.#targetsOf(other)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(
        `cannot render ${manual.source}\nit can link to ${other.source}, which fails:\n${error.message}`,
      );
    }
  }

  /** A manual that fails is left out, since nothing says that it has to do with the one that asks. */
  #everywhere(): Promise<Tables> {
    const optional = (manual: Manual): Promise<Table> =>
      this.#targetsOf(manual).catch((error: unknown) => {
        if (error instanceof UserError) return new Map();
        throw error;
      });
    return (this.#all ??= Promise.all(
      this.manuals.map(async (manual): Promise<Tables[number]> => [manual, await optional(manual)]),
    ));
  }

  /** A file that is nowhere counts if its collection is the workspace's alone. */
  #isInside(library: string): boolean {
    const { workspace, installation } = this.#inputs;
    const [collection = ''] = library.split('/');
    if (this.#inputs.resolve(LIBRARY + library) === undefined)
      return (
        installation.foldersOf(collection).length === 0 &&
        workspace.projects.some((project) => project.collection === collection && isDocumentedHere(project))
      );
    const file = this.#inputs.moduleOf(LIBRARY + library);
    const owner = file === undefined ? undefined : workspace.ownerOf(file);
    return owner !== undefined && isDocumentedHere(owner);
  }
}
