// Gets manuals ready to be loaded: their bytecode, that of what they depend on, and the renderer's.
import { existsSync } from 'node:fs';
import type { Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { LIBRARY } from '../../session/inputs.ts';
import type { Reporter } from '../../session/report.ts';
import type { Session } from '../../session/session.ts';
import { build } from '../build.ts';
import type { Runnable } from '../compile/apart.ts';
import { readyToRun } from '../ready-to-run.ts';
import type { ManualLinks } from './links.ts';
import type { Manual } from './plan.ts';
import { Renderer, rendererArguments, rendererIdentity } from './renderer.ts';

const SCRIBBLE = `${LIBRARY}scribble/manual.rkt`;

export interface Prepared {
  runnable: Runnable;
  /** Differs whenever the renderer may. */
  identity: string;
  /** Of the manuals that cannot be loaded. */
  faults: Map<Manual, UserError>;
}

export async function prepareManuals(
  session: Session,
  manuals: Manual[],
  links: ManualLinks,
  reporter: Reporter,
): Promise<Prepared> {
  const inputs = await session.inputs();
  const { workspace, installation } = inputs;
  const scribble = inputs.resolve(SCRIBBLE);
  if (scribble === undefined)
    throw new UserError('Scribble is not installed', { hint: 'run `raco pkg install scribble-lib`' });
  const owner = inputs.moduleOf(SCRIBBLE) && workspace.ownerOf(scribble);
  const needs = (some: Manual[]): Project[] => [
    ...links.needs(some.map(({ project }) => project)),
    ...(owner ? [owner] : []),
  ];
  const faults = new Map<Manual, UserError>();
  for (const manual of manuals.filter(({ source }) => !workspace.tree.has(source)))
    faults.set(manual, new UserError(`\`scribblings\` names ${manual.source}, which does not exist`, manual));
  const ready = (): Promise<Runnable> => {
    const sound = manuals.filter((manual) => !faults.has(manual));
    return readyToRun(session, needs(sound), { modules: sound.map(({ source }) => source), reporter });
  };

  const installed = rendererIdentity(inputs.toolchain, (key) => installation.stampOf(inputs.resolve(key)));
  const [runnable] = await Promise.all([
    ready().catch(async (error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      // A collection that does not compile fails only the manuals that depend on it.
      const compile = needs(manuals).map(({ name }) => name);
      const failed = (await build(session, { compile }, { amongTasks: true })).filter(
        ({ status }) => status !== 'success',
      );
      for (const manual of manuals)
        if (needs([manual]).some(({ name }) => failed.some(({ project }) => project === name)))
          faults.set(manual, cannotRender(manual, error.message));
      return ready();
    }),
    owner || compileRenderer(session, installed),
  ]);
  for (const manual of manuals) {
    const failure = runnable.failures.get(manual.source);
    if (failure !== undefined) faults.set(manual, cannotRender(manual, failure));
  }
  return { runnable, faults, identity: rendererIdentity(inputs.toolchain, runnable.stampOf) };
}

function cannotRender({ source }: Manual, cause: string): UserError {
  return new UserError(`cannot render ${source}\n${cause}`);
}

/** Once, beside the other compiling, where each of the first renderers would otherwise do it. */
async function compileRenderer(session: Session, identity: string): Promise<void> {
  const args = await rendererArguments(session, identity);
  if (args.every((word) => !word.endsWith('.zo') || existsSync(word))) return;
  const { executable } = await session.toolchain();
  const setting = { executable, args, cwd: session.root, env: session.racketEnvironment, signal: undefined };
  // A fault shows again when a manual is rendered.
  await new Renderer({ ...setting, source: '', notice: () => undefined }).dismiss();
}
