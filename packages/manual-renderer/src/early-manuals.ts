// The manuals that are rendered during a build; see spare-cores.ts.
import { rmSync } from 'node:fs';
import { type EarlyWork, makeRunFolder, type ReadyModules } from '@plt/collection-setup';
import type { Session } from '@plt/workspace-session';
import { ManualLinks } from './links.ts';
import { planManuals, type Manual } from './plan.ts';

export class EarlyManuals {
  /** By source: how long each manual that has been loaded here has taken. */
  readonly milliseconds = new Map<string, number>();
  readonly #session: Session;
  readonly #runs: Promise<void>[] = [];
  readonly #stopping = new AbortController();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Each waits for the manuals that it can link to, too. */
  workFor(isWanted: (manual: Manual) => boolean): EarlyWork[] {
    const { workspace } = this.#session;
    const plans = planManuals(workspace);
    const links = new ManualLinks(workspace, plans);
    const all = [...plans.values()].flatMap(({ manuals }) => manuals);
    return all.filter(isWanted).map(({ source, project }) => ({
      modules: links
        .linkedFrom(project)
        .flatMap((each) => plans.get(each)?.manuals.map((other) => other.source) ?? []),
      run: (ready) => {
        const run = this.#render(source, ready);
        this.#runs.push(run);
        return run;
      },
    }));
  }

  async ended(): Promise<void> {
    await Promise.allSettled(this.#runs);
  }

  stop(): void {
    this.#stopping.abort();
  }

  async #render(source: string, early: ReadyModules): Promise<void> {
    const session = this.#session;
    const { Rendering } = await import('./rendering.ts');
    const staging = makeRunFolder(session.root);
    const rendering = new Rendering(session, early.inputs, staging, { early, signal: this.#stopping.signal });
    try {
      const own = rendering.references.manuals.filter((manual) => manual.source === source);
      rendering.expect(own);
      for (const manual of own) await rendering.pagesOf(manual);
    } finally {
      await rendering.close();
      rmSync(staging, { recursive: true, force: true });
      for (const [manual, time] of rendering.milliseconds) this.milliseconds.set(manual.source, time);
    }
  }
}
