// All that work can tell. Each event is JSON, and `--json` publishes it: add fields and types, and take none away.
import type { Location } from '@plt/user-error';

/** It is an event by itself, or one of the `messages` of a result. */
export interface Message {
  /** `output` is what the user's code has printed. */
  type: 'notice' | 'output' | 'warning' | 'error';
  /** Without the word "warning". It begins with its place, unless that is in `location`. */
  text: string;
  location?: Location;
  /** Set if it is not about the workspace's own files. */
  about?: 'dependency' | 'machine';
}

export type Step =
  | 'fetch'
  | 'unpack'
  | 'pre-install-collection'
  | 'compile'
  | 'launcher'
  | 'install-collection'
  | 'verify'
  | 'check-deps';

/** Work is skipped when work that it depends on has failed. */
export type Status = 'success' | 'failure' | 'skipped';

export interface StartedEvent {
  type: 'started';
  kind: 'module' | 'installer';
  file: string;
  /** Why it cannot be reused, if that is asked for. */
  why?: string;
}

export interface ProgressEvent {
  type: 'progress';
  done: number;
  total: number;
  file: string;
}

/** One pass of compiling is over. */
export interface ModulesEvent {
  type: 'modules';
  compiled: { file: string; milliseconds?: number }[];
  /** From the store, or current already. */
  reused: string[];
  failed: string[];
}

export interface StepEvent {
  type: 'step';
  /** A project's name, an archive's, or for `check-deps` a package's. */
  project: string;
  step: Step;
  status: Status;
  /** What the step did, such as `compiled 3 modules`. Absent if there was nothing to do. */
  summary?: string;
  messages: Message[];
  /** For `compile`: the modules that were compiled. */
  compiled?: string[];
  /** For `compile`: the modules whose bytecode came from the store. */
  reused?: string[];
  /** For an installer: it was run, and not reused. */
  ran?: boolean;
}

/** `plt setup` has taken all its steps. */
export interface SetupEvent {
  type: 'setup';
  success: boolean;
  projects: string[];
  failed: string[];
  /** No step had anything to do. */
  idle: boolean;
  milliseconds: number;
}

export interface ManualEvent {
  type: 'manual';
  file: string;
  project: string;
  status: Status;
  /** Its pages came from the store. */
  reused?: boolean;
  /** Set if it had to be loaded. */
  milliseconds?: number;
  /** Its first page, if it has been put in the site. */
  page?: string;
  /** It was rendered, or its folder has changed. */
  changed?: boolean;
  why?: string;
  /** What it did that keeps it out of the store, such as `used the network`. */
  unstored?: string;
  messages: Message[];
}

export interface ProgramEvent {
  type: 'program';
  /** Its launcher's. */
  name: string;
  status: Status;
  messages: Message[];
}

export interface Line {
  text: string;
  tone?: 'good' | 'bad' | 'doubtful';
}

export interface FailedCheck extends Required<Location> {
  /** The name of its test case, with those of its suites; outside any, the check's own, such as `check-equal?`. */
  name: string;
  /** One line that says what went wrong. */
  message: string;
  /** rackunit's whole report. */
  details: string;
}

export interface TestFailure {
  /** In a few words. */
  reason: string;
  /** FILE:LINE:COLUMN */
  place: string;
  checks: FailedCheck[];
  /** Nothing but these checks has failed. */
  onlyChecks: boolean;
  /** The command that runs the file again. */
  command: string;
  /** The commands that run again just what has failed. */
  rerun: string[];
}

/** A file may run again, and so have a later result. */
export interface TestEvent {
  type: 'test';
  file: string;
  project?: string;
  /** `absent`: it has no such submodule, or no case that matches. `skipped`: its collection could not be set up. */
  status: 'passed' | 'failed' | 'timed out' | 'absent' | 'skipped';
  reused: boolean;
  /** Checks, counted as `raco test` counts them. */
  failed: number;
  total: number;
  milliseconds: number;
  output: string;
  /** The output as a terminal shows it, with source lines and differences. */
  explained: Line[];
  failure?: TestFailure;
  hint?: string;
  warning?: string;
  why?: string;
  /** `why` names something that has changed. */
  followsChange?: boolean;
  /** Its pass rests on the clock or on random numbers, and is reused only today. */
  dated?: boolean;
}

/** A run of tests is over. */
export interface TestsEvent {
  type: 'tests';
  success: boolean;
  /** The last result of each file, in `raco test`'s order. */
  results: TestEvent[];
  milliseconds?: number;
  messages: Message[];
}

export interface CoverageEvent {
  type: 'coverage';
  success: boolean;
  lines: number;
  covered: number;
  messages: Message[];
}

/** What `--verify` has found. Each difference is an error. */
export interface VerifiedEvent {
  type: 'verified';
  messages: Message[];
}

/** The last event of a command. */
export interface FinishedEvent {
  type: 'finished';
  exitCode: number;
  milliseconds: number;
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
