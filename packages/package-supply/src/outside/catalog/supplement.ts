// Completes a minimal Racket with packages of its own release. They count as installed, and are not in the graph.
import { renameSync, rmSync } from 'node:fs';
import { readIfPresent, readJsonIfSound, shapes, temporaryName, writeAtomically } from '@plt/atomic-file';
import {
  allDependencies,
  contentHash,
  describe,
  faultOf,
  isForPlatform,
  modulesOf,
  RACKET,
  type Content,
  type Supplier,
} from '@plt/catalog-client';
import type { Installation } from '@plt/racket-bridge';
import { join } from '@plt/system';
import type { Session } from '@plt/workspace-session';
import { installBuilt } from './install-built.ts';
import type { LockedView } from './locked-view.ts';
import type { Wanted } from './wanted.ts';

interface Summary {
  hash: string;
  dependencies: string[];
  modules: string[];
}

/** What the supplement holds, so that a later build can tell without a catalog that it still will do. */
interface Receipt {
  identity: string;
  packages: [name: string, Summary][];
}

const RECEIPT = 'receipt.json';

/** In the distribution, exactly the packages of manuals have such names. */
const isCode = (name: string): boolean => name !== RACKET && !name.endsWith('-doc');

export class Supplement {
  readonly #session: Session;
  readonly #installation: Installation;
  readonly #view: LockedView;
  readonly #supplier: Supplier;
  readonly #held: Map<string, Summary>;
  readonly #contents = new Map<string, Promise<Content>>();

  constructor(session: Session, installation: Installation, view: LockedView, supplier: Supplier) {
    this.#session = session;
    this.#installation = installation;
    this.#view = view;
    this.#supplier = supplier;
    const receipt = readReceipt(join(installation.supplement, RECEIPT));
    this.#held = new Map(receipt?.identity === installation.toolchain.identity ? receipt.packages : []);
  }

  /** Makes the folder hold what is wanted and lacking. Says whether it changed. */
  async update(wanted: Wanted): Promise<boolean> {
    const { supplement, toolchain } = this.#installation;
    const packages = [...(await this.choose(wanted))].sort(([a], [b]) => (a < b ? -1 : 1));
    const isSame = packages.length === this.#held.size && packages.every(([name]) => this.#held.has(name));
    if (isSame && (packages.length > 0 || !readIfPresent(join(supplement, RECEIPT)))) return false;
    const staged = temporaryName(supplement);
    const built = join(staged, toolchain.installationName);
    try {
      if (packages.length > 0) {
        this.#session.events.notice(
          `adding to Racket ${toolchain.version}: ${packages.map(([name]) => name).join(', ')}`,
        );
        const parts = packages.map(([name, { hash }]) => ({
          name,
          hash,
          content: () => this.contentOf(name),
        }));
        await installBuilt(this.#session, toolchain, staged, parts);
        const receipt: Receipt = { identity: toolchain.identity, packages };
        writeAtomically(join(built, RECEIPT), JSON.stringify(receipt));
      }
      rmSync(supplement, { recursive: true, force: true });
      if (packages.length > 0) renameSync(built, supplement);
      return true;
    } finally {
      rmSync(staged, { recursive: true, force: true });
    }
  }

  async choose({
    distribution,
    outside,
  }: Pick<Wanted, 'distribution' | 'outside'>): Promise<Map<string, Summary>> {
    const { installed } = this.#view;
    const chosen = new Map<string, Summary>();
    const seen = new Set<string>();
    const add = async (names: string[], asker?: string): Promise<void> => {
      const fresh = names.filter(
        (name) => isCode(name) && !installed.isBuiltIn(name) && seen.size < seen.add(name).size,
      );
      await Promise.all(
        fresh.map(async (name) => {
          const summary = this.#held.get(name) ?? (await this.#summarize(name, asker ?? name));
          chosen.set(name, summary);
          await add(summary.dependencies, asker ?? name);
        }),
      );
    };
    await add([...distribution].filter((name) => installed.lacks(name)));
    for (const [path, declared] of outside) {
      const candidates = declared.filter((name) => installed.lacks(name));
      const likely = candidates.filter((name) => name.startsWith(path.slice(0, path.indexOf('/'))));
      for (const names of [likely, candidates])
        if (![...chosen.values()].some(({ modules }) => modules.includes(path))) await add(names);
    }
    return chosen;
  }

  contentOf(name: string): Promise<Content> {
    const content = this.#contents.get(name) ?? this.#supplier.fromRelease(name);
    this.#contents.set(name, content);
    return content;
  }

  async #summarize(name: string, asker: string): Promise<Summary> {
    try {
      const content = await this.contentOf(name);
      const description = describe(name, content);
      const dependencies = allDependencies(description).filter((each) =>
        isForPlatform(each, this.#view.installed.platform),
      );
      return {
        hash: contentHash(content),
        dependencies: dependencies.map((each) => each.name),
        modules: modulesOf(description),
      };
    } catch (error) {
      const request = this.#view.requestFor(asker);
      const through =
        request && asker !== name ? { ...request, name, chain: [...request.chain, asker] } : request;
      throw faultOf(name, through, error);
    }
  }
}

function readReceipt(file: string): Receipt | undefined {
  const { fields, list, pair, text } = shapes;
  const shape = fields({ identity: text, packages: list(pair(text, fields({}))) });
  return readJsonIfSound(file, shape) as Receipt | undefined;
}
