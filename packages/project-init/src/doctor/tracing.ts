import { whyUntraceable } from '@plt/action-cache';
import type { Session } from '@plt/workspace-session';
import type { Finding } from './finding.ts';

export async function untracedWork(session: Session): Promise<Finding[]> {
  if (!(await session.toolchain()).identity.includes('chez-scheme'))
    return [
      { level: 'warning', text: 'Racket BC cannot be observed, so nothing is reused', fix: 'use Racket CS' },
    ];
  const reason = await whyUntraceable(session);
  if (reason === undefined) return [];
  return [
    {
      level: 'warning',
      text: `${reason}, so work that starts a subprocess or a place, or calls a foreign library, is not reused`,
      fix: 'where that cannot be changed, declare what it reads in `test-inputs` or `compile-inputs`',
    },
  ];
}
