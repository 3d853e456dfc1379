import { askRacket } from '@plt/racket-bridge';
import { textOf } from '@plt/sexp';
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
  const { executable } = inputs.installation.toolchain;
  const start = { executable, args, cwd: session.root, env: session.racketEnvironment };
  const { reply, output, failure } = await askRacket(start);
  return reply ? textOf(reply[0]) : output.split('\n')[0] || failure;
}
