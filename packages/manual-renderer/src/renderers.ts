// Starts renderers, one of them ahead of time, and sees to it that all of them end.
import { scanModule } from '@plt/collection-graph';
import { omittedVariables } from '@plt/collection-setup';
import {
  modulesOf,
  workspaceEnvironment,
  type Environment,
  type Stamp,
  type Start,
} from '@plt/racket-bridge';
import { type Inputs, LIBRARY, type Session, tracingVariables } from '@plt/workspace-session';
import type { Manual } from './plan.ts';
import { Renderer } from './renderer.ts';

const PROGRAM = 'docs/render-docs';
export const SCRIBBLE = `${LIBRARY}scribble/manual.rkt`;

/** Bytecode inlines what it requires, so ours is valid only with the Scribble that it was compiled against. */
export function rendererIdentity(toolchain: string, stampOf: (key: string) => Stamp | undefined): string {
  const required = modulesOf(PROGRAM)
    .atStart.filter(({ path }) => path.startsWith('docs/'))
    .flatMap(({ text }) => scanModule(Buffer.from(text)).references);
  const stamps = required.flatMap(({ kind, path }) => (kind === 'lib' ? stampOf(LIBRARY + path)?.hash : []));
  return [toolchain, ...stamps].join(' ');
}

export class Renderers {
  readonly #session: Session;
  readonly #inputs: Inputs;
  readonly #signal: AbortSignal | undefined;
  readonly #started: Promise<Renderer>[] = [];
  #early: { manual: Manual; identity: string; renderer: Promise<Renderer> } | undefined;

  constructor(session: Session, inputs: Inputs, signal: AbortSignal | undefined) {
    this.#session = session;
    this.#inputs = inputs;
    this.#signal = signal;
  }

  /** The first one loads Scribble, and compiles its own bytecode if need be, while its manual is compiled. */
  startEarly(manual: Manual, env: Environment): void {
    const inputs = this.#inputs;
    if (this.#started.length > 0 || inputs.moduleOf(SCRIBBLE)) return;
    const identity = rendererIdentity(inputs.toolchain, (key) => inputs.installedStamp(key));
    this.#early = { manual, identity, renderer: this.start(manual, identity, env) };
    // A fault shows when the renderer is wanted.
    this.#early.renderer.catch(() => undefined);
  }

  start(manual: Manual, identity: string, env: Environment): Promise<Renderer> {
    const early = this.#early;
    if (early?.manual === manual && early.identity === identity) {
      this.#early = undefined;
      return early.renderer;
    }
    const renderer = this.startOf(manual, identity, env).then(
      (start) => new Renderer({ ...start, events: this.#session.events, source: manual.source }),
    );
    this.#started.push(renderer);
    return renderer;
  }

  async startOf(manual: Manual, identity: string, env: Environment): Promise<Start & { cwd: string }> {
    const session = this.#session;
    return {
      signal: this.#signal,
      executable: this.#inputs.installation.toolchain.executable,
      args: await session.programs.argumentsFor({ identity }, PROGRAM),
      cwd: session.root,
      env: {
        ...workspaceEnvironment(session.root, env),
        ...omittedVariables(session),
        ...tracingVariables(manual.project),
      },
    };
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#started.map(async (renderer) => (await renderer).stop()));
  }
}
