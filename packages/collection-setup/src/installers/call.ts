// One process for one installer. installer.rkt is the other side.
import { askRacket, parseObservation, type Observation } from '@plt/racket-bridge';
import { string } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { type Session, tracingVariables } from '@plt/workspace-session';

export interface Installer {
  /** What its module provides it as. */
  name: string;
  module: string;
  /** The folder of its collection or sub-collection. */
  directory: string;
}

export async function callInstaller(
  session: Session,
  { name, module, directory }: Installer,
): Promise<{ observation: Observation; output: string }> {
  const { root } = session;
  const toolchain = await session.toolchain();
  const args = await session.programs.argumentsFor(toolchain, 'installer');
  const env = { ...session.racketEnvironment, ...tracingVariables(session.workspace.ownerOf(module)) };
  const { reply, output, failure } = await askRacket(
    { executable: toolchain.executable, args, cwd: root, env },
    ['install', ...[join(root, module), name, join(root, directory)].map(string)],
  );
  if (reply) return { observation: parseObservation(reply[0]), output };
  throw new UserError(`\`${name}\` failed (${failure})\n${output.replaceAll(`${root}/`, '')}`.trimEnd(), {
    location: { file: module },
  });
}
