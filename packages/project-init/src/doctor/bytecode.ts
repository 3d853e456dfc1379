import { askRacket, isTrue } from '@plt/racket-bridge';
import type { Session } from '@plt/workspace-session';
import type { Finding } from './finding.ts';

/** In the order of try-compiling.rkt's reply. */
const LOSSES = [
  'a module can compile to other bytes each time, and its dependents are then compiled again',
  'a module that is compiled again reuses none of its machine code',
  "any change to a module's bytecode compiles all its dependents again",
];

export async function slowCompiling(session: Session): Promise<Finding[]> {
  const toolchain = await session.toolchain();
  const args = await session.programs.argumentsFor(toolchain, 'compile/try-compiling');
  const { root: cwd, racketEnvironment: env } = session;
  const { reply = [] } = await askRacket({ executable: toolchain.executable, args, cwd, env });
  return LOSSES.filter((_, index) => !isTrue(reply[index])).map((loss) => ({
    level: 'warning',
    text: `on this Racket ${loss}`,
    fix: 'use Racket CS, version 8.7 or later',
  }));
}
