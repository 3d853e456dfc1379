import { askRacket } from '@plt/racket-bridge';
import type { Session } from '@plt/workspace-session';
import type { Finding } from './finding.ts';

export async function unrepeatableBytecode(session: Session): Promise<Finding[]> {
  const toolchain = await session.toolchain();
  const args = await session.programs.argumentsFor(toolchain, 'compile/try-repeatable');
  const setting = { input: '', cwd: session.root, env: session.racketEnvironment };
  if ((await askRacket(toolchain.executable, args, setting)).stdout === '#t') return [];
  return [
    {
      level: 'warning',
      text: 'on this Racket a module can compile to other bytes each time, and its dependents are then compiled again',
      fix: 'use Racket CS, version 8.7 or later',
    },
  ];
}
