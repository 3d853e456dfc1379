export type * from './events.ts';
export {
  failure,
  failureMessages,
  isError,
  isMessage,
  messagesIn,
  notice,
  printed,
  showMessage,
  statusOf,
  warning,
} from './messages.ts';
export { Events, type Explains } from './stream.ts';
export { guardedText, withoutCommands } from './views/github.ts';
export { jsonLine } from './views/json.ts';
export { junitView, writeJunit } from './views/junit.ts';
export { publishReport } from './views/publish.ts';
export { type Reporter, reporterView, type StepResult, stepResultOf } from './views/reporter.ts';
export { type Findings, Summary } from './views/summary.ts';
export { type ShownLine, type Style, terminalView, textOf } from './views/terminal.ts';
export { fileCounts, taskLines } from './views/tests.ts';
export { count, describeCompiling, seconds } from './words.ts';
