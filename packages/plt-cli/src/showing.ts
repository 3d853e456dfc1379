// Gives a command its stream of events, and shows them: to a person, or with `--json` to a program.
import { Option } from 'commander';
import type { Events, Explains, Listener, ShownLine, Style } from '@plt/event-stream';
import { describeError } from '@plt/user-error';
import { Display } from './terminal.ts';

export const jsonOption = (): Option =>
  new Option('--json', 'print the events, one JSON object a line, and nothing else on standard output');

export interface Showing extends Style {
  json?: boolean;
  explains?: Explains;
  /** More views, such as a JUnit report. */
  views?: Listener[];
  /** The user's code prints, and GitHub must not take that for commands of its own. */
  guarded?: boolean;
}

/** `work` sets the exit code. `show` is for text that is no event, and with `json` shows nothing. */
export async function showing<Result>(
  { json, explains, views = [], guarded, ...style }: Showing,
  work: (events: Events, show: (line: ShownLine) => void) => Promise<Result>,
): Promise<Result> {
  const stream = await import('@plt/event-stream');
  const display = new Display();
  const terminal = stream.terminalView(style, display.show);
  const view: Listener = (event) => {
    if (json) process.stdout.write(`${stream.jsonLine(event)}\n`);
    else if (event.type === 'progress') display.progress(event);
    else terminal(event);
  };
  const events = new stream.Events([view, ...views], explains);
  const show = json ? (): void => undefined : display.show;
  const run = (): Promise<Result> => work(events, show).finally(() => display.clear());
  try {
    return await (guarded ? stream.withoutCommands(process.env, show, run) : run());
  } catch (error) {
    process.exitCode = 1;
    if (json) events.fail(describeError(error));
    throw error;
  } finally {
    events.emit({
      type: 'finished',
      exitCode: Number(process.exitCode ?? 0),
      milliseconds: performance.now(),
    });
  }
}
