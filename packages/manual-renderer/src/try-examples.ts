import { askRacket } from '@plt/racket-bridge';
import type { Inputs, Session } from '@plt/workspace-session';
import { rendererIdentity, SCRIBBLE } from './renderers.ts';

/** Makes the trial that each renderer makes. False if that would take a build of Scribble, or there is none. */
export async function whyExamplesAreNotStored(
  session: Session,
  inputs: Inputs,
): Promise<string | false | undefined> {
  if (inputs.moduleOf(SCRIBBLE) || inputs.resolve(SCRIBBLE) === undefined) return false;
  const identity = rendererIdentity(inputs.toolchain, (key) => inputs.installedStamp(key));
  const args = await session.programs.argumentsFor({ identity }, 'docs/try-examples');
  const setting = { input: '', cwd: session.root, env: session.racketEnvironment };
  const { stdout, fault } = await askRacket(inputs.installation.toolchain.executable, args, setting);
  return fault?.split('\n')[0] ?? (stdout || undefined);
}
