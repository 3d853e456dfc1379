// One process for one installer. installer.rkt is the other side.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, temporaryName } from '@plt/atomic-file';
import { parseObservation, PROGRAMS_FOLDER, type Observation } from '@plt/racket-bridge';
import { readAll, ReadError, type Datum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Session } from '../../session/session.ts';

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
  const program = await session.programs.argumentsFor(toolchain, new URL('./installer.rkt', import.meta.url));
  const file = temporaryName(join(root, PROGRAMS_FOLDER, 'installer'));
  const { failed, all, exitCode, signal } = await execa(
    toolchain.executable,
    [...program, join(root, module), name, join(root, directory), file],
    { cwd: root, env: session.racketEnvironment, extendEnv: false, all: true, reject: false },
  );
  const report = readReport(file);
  if (!failed && report) return { observation: parseObservation(report), output: all.trimEnd() };
  let ending = exitCode === undefined ? `signal ${signal}` : `exit code ${exitCode}`;
  if (!failed) ending = 'it ended without a report';
  throw new UserError(`\`${name}\` failed (${ending})\n${all.replaceAll(`${root}/`, '')}`.trimEnd(), {
    location: { file: module },
  });
}

function readReport(file: string): Datum | undefined {
  try {
    return readAll(readIfPresent(file)?.toString() ?? '', file)[0];
  } catch (error) {
    if (error instanceof ReadError) return undefined;
    throw error;
  } finally {
    rmSync(file, { force: true });
  }
}
