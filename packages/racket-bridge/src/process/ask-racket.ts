import type { Datum } from '@plt/sexp';
import { describeExit, RacketProcess, type Start } from './racket-process.ts';

/** `output` is all that it printed. `failure` says how it ended, unless it replied and then ended with 0. */
export type Answer = { output: string } & (
  { reply: Datum[]; failure?: undefined } | { reply?: undefined; failure: string }
);

/** Runs a program that takes one request, or none, and gives one reply. */
export async function askRacket(start: Start, request?: [kind: string, ...fields: Datum[]]): Promise<Answer> {
  const lines: string[] = [];
  let racket: RacketProcess;
  try {
    racket = new RacketProcess(start, { onLine: (line) => void lines.push(line) });
  } catch (error) {
    // The system refuses some programs at once, such as one for another processor.
    return { output: '', failure: String(error) };
  }
  if (request) racket.send(...request);
  else racket.closeInput();
  const [reply, exit] = await Promise.all([racket.receive(), racket.ended]);
  const output = lines.join('\n').trimEnd();
  if (exit.code !== 0) return { output, failure: describeExit(exit) };
  return reply ? { output, reply: reply.fields } : { output, failure: 'it ended without a report' };
}
