import { planManuals, whyExamplesAreNotStored } from '@plt/manual-renderer';
import type { Inputs, Session } from '@plt/workspace-session';
import type { Check } from './finding.ts';

/** A workspace without manuals has no such check. */
export async function examplesChecks(session: Session, inputs: Inputs): Promise<Check[]> {
  if (![...planManuals(session.workspace).values()].some(({ manuals }) => manuals.length > 0)) return [];
  const check: Check = {
    subject: 'examples',
    healthy: "the results of manuals' examples are stored",
    findings: [],
  };
  const reason = await whyExamplesAreNotStored(session, inputs);
  if (reason === false) return [{ ...check, skipped: 'needs an installed Scribble' }];
  if (reason === undefined) return [check];
  const text = `${reason}, so every example runs whenever its manual is rendered`;
  return [
    {
      ...check,
      findings: [{ level: 'warning', text, fix: 'for faster manuals, use Racket CS 8.7 to 8.18' }],
    },
  ];
}
