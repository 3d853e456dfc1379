// Gets manuals ready to be loaded: their bytecode, and that of what they depend on.
import type { Project } from '@plt/collection-graph';
import { build, type ReadyModules, readyToRun, type Runnable } from '@plt/collection-setup';
import { UserError } from '@plt/user-error';
import { blockedBy, type Session } from '@plt/workspace-session';
import type { ManualLinks } from './links.ts';
import type { Manual } from './plan.ts';
import { cannotRender } from './renderer.ts';
import { rendererIdentity, SCRIBBLE } from './renderers.ts';

export interface Prepared {
  runnable: ReadyModules;
  /** Differs whenever the renderer may. */
  identity: string;
  /** Of the manuals that cannot be loaded. */
  faults: Map<Manual, UserError>;
}

export async function prepareManuals(
  session: Session,
  manuals: Manual[],
  links: ManualLinks,
): Promise<Prepared> {
  const inputs = await session.register();
  const { workspace } = inputs;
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
    return readyToRun(session, needs(sound), { modules: sound.map(({ source }) => source) });
  };

  const runnable = await ready().catch(async (error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    // A collection that does not compile fails only the manuals that depend on it.
    const compile = needs(manuals).map(({ name }) => name);
    const results = await build(session, { compile }, { amongTasks: true, silent: true });
    const failed = blockedBy(session.workspace, results);
    for (const manual of manuals)
      if (needs([manual]).some(({ name }) => failed.has(name)))
        faults.set(manual, cannotRender(manual.source, error.message));
    return ready();
  });
  for (const manual of manuals) {
    const failure = runnable.failures.get(manual.source);
    if (failure !== undefined) faults.set(manual, cannotRender(manual.source, failure));
  }
  return { runnable, faults, identity: rendererIdentity(inputs.toolchain, runnable.stampOf) };
}
