// One process for one installer. installer.rkt is the other side.
import { temporaryName } from '@plt/atomic-file';
import { parseObservation, PROGRAMS_FOLDER, takeReport, type Observation } from '@plt/racket-bridge';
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
  const [{ execa }, toolchain] = await Promise.all([import('execa'), session.toolchain()]);
  const program = await session.programs.argumentsFor(toolchain, 'installer');
  const env = { ...session.racketEnvironment, ...tracingVariables(session.workspace.ownerOf(module)) };
  const file = temporaryName(join(root, PROGRAMS_FOLDER, 'installer'));
  const { failed, all, exitCode, signal } = await execa(
    toolchain.executable,
    [...program, join(root, module), name, join(root, directory), file],
    { cwd: root, env, extendEnv: false, all: true, reject: false },
  );
  const report = takeReport(file);
  if (!failed && report) return { observation: parseObservation(report), output: all.trimEnd() };
  let ending = exitCode === undefined ? `signal ${signal}` : `exit code ${exitCode}`;
  if (!failed) ending = 'it ended without a report';
  throw new UserError(`\`${name}\` failed (${ending})\n${all.replaceAll(`${root}/`, '')}`.trimEnd(), {
    location: { file: module },
  });
}
