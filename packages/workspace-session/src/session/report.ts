export type Step =
  | 'fetch'
  | 'unpack'
  | 'pre-install-collection'
  | 'compile'
  | 'launcher'
  | 'install-collection'
  | 'verify'
  | 'check-deps';

export interface StepResult {
  /** A project's name, or an archive's. */
  project: string;
  step: Step;
  /** A step is skipped when one that it depends on has failed. */
  status: 'success' | 'failure' | 'skipped';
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

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Such as `compiled 1 module, reused 5`. */
export function describeCompiling(compiled: number, reused: number): string {
  return `compiled ${count(compiled, 'module')}${reused > 0 ? `, reused ${reused}` : ''}`;
}

/** Shows a line, in the colour of its tone. */
export type Print = (text: string, tone?: 'good' | 'bad') => void;
