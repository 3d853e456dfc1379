// All that work can tell. Each event is JSON, and `--json` publishes it: add fields and types, and take none away.
// The comments are the text of docs/reference/events.md.
import type { Location } from '@plt/user-error';

export type Step =
  | 'fetch'
  | 'unpack'
  | 'pre-install-collection'
  | 'compile'
  | 'launcher'
  | 'install-collection'
  | 'verify'
  | 'check-deps';

export type Status = 'success' | 'failure' | 'skipped';

/** A message is an event by itself, or one of the `messages` of a result. */
export interface Message {
  /** `output` is what your code has printed. */
  type: 'notice' | 'output' | 'warning' | 'error';
  /** It may have several lines. It often begins with its place, unless that is in `location`. */
  text: string;
  /** For a warning about a manual: its `file`, with a `line` and a `column` if those are known. */
  location?: Location;
  /** Set if the message is not about the workspace's own files. */
  about?: 'dependency' | 'machine';
}

/** A module is being compiled, or an installer is being run. */
export interface StartedEvent {
  type: 'started';
  /** Which of the two it is. */
  kind: 'module' | 'installer';
  /** Its source. */
  file: string;
  /** With `-v`: why it cannot be reused. */
  why?: string;
}

/** How far compiling or testing has come. */
export interface ProgressEvent {
  type: 'progress';
  /** The modules or test files that are done. */
  done: number;
  /** How many there are. */
  total: number;
  /** The module that was done last, or the test file that has been running longest. */
  file: string;
}

/** One pass of compiling is over. A command may take several, and a later one finds the modules of an earlier one current. */
export interface ModulesEvent {
  type: 'modules';
  /** Each has a `file`, and the `milliseconds` that it took. */
  compiled: { file: string; milliseconds?: number }[];
  /** The modules that came from the store, or were current. */
  reused: string[];
  /** The modules of a collection that do not compile. A `step` event has their errors. */
  failed: string[];
}

/** One step of setting up is over for one project, or a package's dependencies have been checked. */
export interface StepEvent {
  type: 'step';
  /** A project's name, an archive's, or for `check-deps` a package's. */
  project: string;
  /** Which step it was. */
  step: Step;
  /** A step is skipped when one that it depends on has failed. */
  status: Status;
  /** What the step did, such as `compiled 3 modules`. Absent if there was nothing to do. */
  summary?: string;
  /** Errors, warnings, and what your code printed. */
  messages: Message[];
  /** For `compile`: the modules that were compiled. */
  compiled?: string[];
  /** For `compile`: the modules whose bytecode came from the store. */
  reused?: string[];
  /** For an installer: true if it was run, and not reused. */
  ran?: boolean;
}

/** `plt setup` has taken all its steps. */
export interface SetupEvent {
  type: 'setup';
  /** True if every step has succeeded. */
  success: boolean;
  /** The projects that were set up, with their dependencies. */
  projects: string[];
  /** The projects with a step that has failed. */
  failed: string[];
  /** True if no step had anything to do. */
  idle: boolean;
  /** The time since the command started. */
  milliseconds: number;
}

/** A manual has been rendered or reused, or could not be. */
export interface ManualEvent {
  type: 'manual';
  /** Its source. */
  file: string;
  /** The project that lists it. */
  project: string;
  /** A manual is skipped when its project could not be set up. */
  status: Status;
  /** True if its pages came from the store. */
  reused?: boolean;
  /** The time that it took, if it had to be loaded. */
  milliseconds?: number;
  /** Its first page, if it has been put in the site. */
  page?: string;
  /** True if it was rendered, or its folder has changed. */
  changed?: boolean;
  /** With `-v`, and in a watch: why it was rendered. */
  why?: string;
  /** What it did that keeps it out of the store. */
  unstored?: string;
  /** Its errors and warnings. For a reused manual, also what it printed when it was rendered. */
  messages: Message[];
}

/** @internal No command that takes `--json` makes a program. */
export interface ProgramEvent {
  type: 'program';
  /** Its launcher's. */
  name: string;
  status: Status;
  messages: Message[];
}

/** A test file has a result. The file may run again, and the `tests` event has the result that counts. */
export interface TestEvent {
  type: 'test';
  /** The file. */
  file: string;
  /** Its project, if it is in one. */
  project?: string;
  /** An `absent` file has no such submodule, or no case that matches. A `skipped` file could not be set up. */
  status: 'passed' | 'failed' | 'timed out' | 'absent' | 'skipped';
  /** True if the file was not run, because an earlier result still holds. */
  reused: boolean;
  /** The checks that failed, counted as `raco test` counts them. */
  failed: number;
  /** All its checks. */
  total: number;
  /** The time that it took when it ran. */
  milliseconds: number;
  /** What it printed. */
  output: string;
  /** The output as a terminal shows it, with source lines and differences. */
  explained: Line[];
  /** Set if it has failed, timed out or been skipped. */
  failure?: TestFailure;
  /** How to learn more about a failure. */
  hint?: string;
  /** Something that you should know, whatever the status. */
  warning?: string;
  /** With `-v`, and in a watch: why it ran. */
  why?: string;
  /** True if `why` names something that has changed. */
  followsChange?: boolean;
  /** True if its pass depends on the clock or on random numbers, and is reused only today. */
  dated?: boolean;
}

/** A run of tests is over. With flags that need the real `raco test`, there are only `output` messages instead. */
export interface TestsEvent {
  type: 'tests';
  /** False if the run has failed. Too little coverage fails it too. */
  success: boolean;
  /** The last result of each file. */
  results: TestEvent[];
  /** The time that the run took. */
  milliseconds?: number;
  /** Remarks about the whole run, such as the files that `-x` has left out. */
  messages: Message[];
}

/** Coverage has been measured, and its report has been written. */
export interface CoverageEvent {
  type: 'coverage';
  /** False if the coverage is under the minimum. */
  success: boolean;
  /** The lines that have code. */
  lines: number;
  /** How many of those are covered. */
  covered: number;
  /** The table that a terminal shows. */
  messages: Message[];
}

/** What `--verify` has found. `plt setup` gives a `step` event instead. */
export interface VerifiedEvent {
  type: 'verified';
  /** Each difference is an `error`. */
  messages: Message[];
}

/** The last event of a command. */
export interface FinishedEvent {
  type: 'finished';
  /** The command's exit code. */
  exitCode: number;
  /** The time since the command started. */
  milliseconds: number;
}

/** How a test file has failed. */
export interface TestFailure {
  /** Why, in a few words. */
  reason: string;
  /** Where, as `FILE:LINE:COLUMN`. */
  place: string;
  /** The checks that rackunit has reported. */
  checks: FailedCheck[];
  /** True if nothing but these checks has failed. */
  onlyChecks: boolean;
  /** The command that runs the file again. */
  command: string;
  /** The commands that run again just what has failed. */
  rerun: string[];
}

/** One of rackunit's reports. */
export interface FailedCheck {
  /** The name of its test case, with those of its suites; outside any, the check's own, such as `check-equal?`. */
  name: string;
  /** One line that says what went wrong. */
  message: string;
  /** The whole report. */
  details: string;
  /** The check's file. For a check outside the workspace, the test file. */
  file: string;
  /** Its line. */
  line: number;
  /** Its column. */
  column: number;
}

/** Text for a terminal. */
export interface Line {
  /** It may have several lines. */
  text: string;
  /** These are shown in green, red and yellow. */
  tone?: 'good' | 'bad' | 'doubtful';
}

export type Event =
  | Message
  | StartedEvent
  | ProgressEvent
  | ModulesEvent
  | StepEvent
  | SetupEvent
  | ManualEvent
  | ProgramEvent
  | TestEvent
  | TestsEvent
  | CoverageEvent
  | VerifiedEvent
  | FinishedEvent;

export type Listener = (event: Event) => void;
