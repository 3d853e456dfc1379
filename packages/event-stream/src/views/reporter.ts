// The events as the callbacks that `setup` takes from a program.
import type { Listener, Status, Step, StepEvent } from '../events.ts';
import { showMessage } from '../messages.ts';
import { terminalView } from './terminal.ts';

export interface StepResult {
  /** A project's name, or an archive's. */
  project: string;
  step: Step;
  /** A step is skipped when one that it depends on has failed. */
  status: Status;
  /** What the step did, such as `compiled 3 modules`. Absent if there was nothing to do. */
  summary?: string;
  /** Errors, warnings, and what the user's code printed. */
  messages: string[];
  /** For `compile`: the modules that were compiled. */
  compiled?: string[];
  /** For `compile`: the modules whose bytecode came from the store. */
  reused?: string[];
}

export interface Reporter {
  result?(result: StepResult): void;
  /** A worker is starting on this module. */
  compiling?(file: string): void;
  /** Why that module has to be compiled, or that installer to run. It is worked out only if this is given. */
  explain?(file: string, reason: string, kind?: 'installer'): void;
  progress?(progress: { done: number; total: number; file: string }): void;
  /** Something to show at once, such as the name of a module that is taking long. */
  notice?(text: string): void;
}

export function stepResultOf({
  project,
  step,
  status,
  summary,
  messages,
  compiled,
  reused,
}: StepEvent): StepResult {
  return {
    project,
    step,
    status,
    summary,
    messages: messages.map(showMessage),
    ...(compiled && { compiled, reused }),
  };
}

/** With `verbose`, what is started is a notice, which goes to standard error if the reporter takes none. */
export function reporterView(reporter: Reporter, verbose = false): Listener {
  const show = terminalView({ results: 'headings', verbose }, ({ text, stderr }) => {
    if (stderr || (verbose && !reporter.notice)) console.error(text);
    else reporter.notice?.(text);
  });
  return (event) => {
    if (event.type === 'step') reporter.result?.(stepResultOf(event));
    else if (event.type === 'progress')
      reporter.progress?.({ done: event.done, total: event.total, file: event.file });
    else if (event.type !== 'started' || verbose) show(event);
    else if (event.kind === 'module') {
      reporter.compiling?.(event.file);
      if (event.why !== undefined) reporter.explain?.(event.file, event.why);
    } else if (event.why !== undefined) {
      reporter.notice?.(`running ${event.file}`);
      reporter.explain?.(event.file, event.why, 'installer');
    }
  };
}
