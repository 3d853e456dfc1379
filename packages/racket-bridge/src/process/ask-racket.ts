import type { Datum } from '@plt/sexp';
import { describeExit, RacketProcess, type Start, type Stream } from './racket-process.ts';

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

/** Runs one of Racket's own tools, which know nothing of requests and replies. `failure` is set unless it ends with 0. */
export async function runRacket(start: Start): Promise<{ stdout: string; failure?: string }> {
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const onChunk = (stream: Stream, bytes: Buffer): number => printed[stream].push(bytes);
  const exit = await new RacketProcess({ ...start, input: false }, { onChunk }).ended;
  const stdout = Buffer.concat(printed.stdout).toString();
  if (exit.code === 0) return { stdout };
  return { stdout, failure: Buffer.concat(printed.stderr).toString().trimEnd() || describeExit(exit) };
}
