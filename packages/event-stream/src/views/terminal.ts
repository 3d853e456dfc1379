// The events as a person reads them.
import type {
  Event,
  Line,
  Listener,
  ManualEvent,
  Message,
  SetupEvent,
  StartedEvent,
  StepEvent,
} from '../events.ts';
import { isError, showMessage } from '../messages.ts';
import { count } from '../words.ts';
import { closingLines, isWorthALine, testLines, type Detail } from './tests.ts';

export interface Style extends Detail {
  /**
   * What is shown of results and errors. `headings` adds a line for each step. `news` is the same for a job that ends
   * with a report, and leaves to that what was reused, and the totals. Default: nothing.
   */
  results?: 'messages' | 'headings' | 'news';
  /** What goes to standard error. Default: only messages about the machine, and with `news` nothing. */
  stderr?: 'failures' | 'all';
}

export interface ShownLine extends Line {
  stderr?: boolean;
}

export function terminalView(style: Style, show: (line: ShownLine) => void): Listener {
  // In a watch, the change that sets files off is named once, above the first of them.
  const changes = new Set<string>();
  return (event) => {
    if (event.type === 'tests') changes.clear();
    const change = event.type === 'test' && event.followsChange && !style.verbose ? event.why : undefined;
    if (change !== undefined && changes.size < changes.add(change).size) show({ text: change });
    for (const line of linesOf(event, style)) show(line);
  };
}

/** All that a result has to say, for a front that shows it by itself. */
export function textOf(event: Event): string[] {
  return linesOf(event, { results: 'messages' }).map(({ text }) => text);
}

function linesOf(event: Event, style: Style): ShownLine[] {
  const { results, stderr } = style;
  const isAside = stderr === 'all' || ('about' in event && event.about === 'machine' && results !== 'news');
  const lines = unrouted(event, style);
  if (event.type === 'verified') return lines;
  if (isAside || (stderr === 'failures' && hasFailed(event)))
    return lines.map((line) => ({ ...line, stderr: true }));
  return lines;
}

function hasFailed(event: Event): boolean {
  if (event.type === 'setup') return !event.success;
  return 'status' in event ? event.status === 'failure' : event.type === 'error';
}

function unrouted(event: Event, style: Style): Line[] {
  const { results } = style;
  const isNews = results === 'news';
  switch (event.type) {
    case 'notice':
    case 'output':
    case 'warning':
      return [plain(event)];
    case 'verified':
      return event.messages.map(plain);
    case 'started':
      return startedLines(event, style);
    case 'progress':
    case 'modules':
    case 'finished':
      return [];
  }
  if (results === undefined) return [];
  switch (event.type) {
    case 'error':
      return isNews ? [] : [toned(event)];
    case 'step':
      return stepLines(event, style);
    case 'setup':
      return [setupLine(event)];
    case 'manual':
      return manualLines(event, isNews);
    case 'program':
      return event.messages.map(plain);
    case 'coverage':
      return event.messages.map(toned);
    case 'test':
      return !event.reused && isWorthALine(event, style) ? testLines(event, style.verbose) : [];
    case 'tests':
      return isNews ? [] : closingLines(event);
  }
}

const plain = (message: Message): Line => ({ text: showMessage(message) });
const toned = (message: Message): Line => ({ ...plain(message), tone: isError(message) ? 'bad' : undefined });

function startedLines({ kind, file, why }: StartedEvent, { results, verbose }: Style): Line[] {
  const text = `${kind === 'module' ? 'compiling' : 'running'} ${file}`;
  if (why === undefined) return verbose && results === 'headings' && kind === 'module' ? [{ text }] : [];
  return results === 'news' && kind === 'module'
    ? [{ text: `${text}: ${why}` }]
    : [{ text }, { text: `  because ${why}` }];
}

function stepLines(event: StepEvent, { results, stderr }: Style): Line[] {
  const { project, step, status, summary, messages, compiled = [] } = event;
  // Without a heading or a stream of its own, only its colour sets an error apart.
  if (results === 'messages') return messages.map(stderr ? plain : toned);
  if (results === 'news' && step === 'check-deps') return messages.filter(isError).map(toned);
  if (results === 'news' && status === 'success' && messages.length + compiled.length === 0) return [];
  const heading: Line[] = [];
  if (status === 'failure') heading.push({ text: `${project}: ${step} failed`, tone: 'bad' });
  else if (status === 'skipped' && step === 'compile')
    heading.push({ text: `${project}: skipped`, tone: 'doubtful' });
  else if (summary) heading.push({ text: `${project}: ${summary}` });
  return [...heading, ...messages.map(plain)];
}

function setupLine({ success, projects, failed, idle, milliseconds }: SetupEvent): Line {
  if (!success) return { text: `setup failed in ${failed.join(', ')}`, tone: 'bad' };
  if (projects.length === 0) return { text: 'no collections to set up' };
  const took = `${(milliseconds / 1000).toFixed(1)} s`;
  return {
    text: `${count(projects.length, 'collection')} ${idle ? 'up to date' : 'set up'} (${took})`,
    tone: 'good',
  };
}

function manualLines({ page, reused, unstored, why, messages }: ManualEvent, isNews: boolean): Line[] {
  const remarks = `${unstored ? ` (not stored, because it ${unstored})` : ''}${why ? `: ${why}` : ''}`;
  const isNamed = page !== undefined && !(reused && isNews);
  return [
    ...messages.filter((message) => !isError(message)).map(plain),
    ...(isNamed ? [{ text: `${reused ? 'reused' : 'rendered'} ${page}${remarks}` }] : []),
    ...messages.filter(isError).map(plain),
  ];
}
