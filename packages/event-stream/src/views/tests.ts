// Results of tests as a person reads them. JUnit and annotations have rackunit's own text instead.
import type { Line, TestEvent, TestsEvent } from '../events.ts';
import { showMessage } from '../messages.ts';
import { count, describeChecks, describeDated, NO_TEST, seconds } from '../words.ts';

export interface Detail {
  /** Also the passes that have counted and printed nothing, and the reason for each run. */
  verbose?: boolean;
  /** Only failures and warnings. */
  quiet?: boolean;
}

const hasRun = ({ status }: TestEvent): boolean => status !== 'absent' && status !== 'skipped';

export function isWorthALine(result: TestEvent, { verbose = false, quiet = false }: Detail): boolean {
  const { failure, total, output, warning } = result;
  if (!hasRun(result)) return false;
  return (
    failure !== undefined || warning !== undefined || (!quiet && (verbose || total > 0 || output !== ''))
  );
}

/** A file's heading, and then all that it printed. */
export function testLines(result: TestEvent, explains = false): Line[] {
  const { file, reused, total, failure, milliseconds, why, hint, warning } = result;
  const took = reused ? 'reused' : seconds(milliseconds);
  const heading = failure
    ? `FAIL ${file} (${failure.reason}, ${took})`
    : `pass ${file} (${total > 0 ? `${count(total, 'test')}, ` : ''}${took})`;
  return [
    { text: explains && why ? `${heading}: ${why}` : heading, tone: failure ? 'bad' : 'good' },
    ...result.explained,
    ...(hint ? [{ text: `  hint: ${hint}` }] : []),
    // That of a reused result comes with the totals.
    ...(warning && !reused ? [{ text: `warning: ${warning}` }] : []),
  ];
}

/** The places of the failures, the totals as `raco test` gives them, and last the count of files. */
export function closingLines(event: TestsEvent): Line[] {
  const { results, messages, success } = event;
  const ran = results.filter(hasRun);
  const skipped = results.filter(({ status }) => status === 'skipped').length;
  const remarks = messages.filter(({ type }) => type !== 'warning').map(showMessage);
  if (results.length === 0 && remarks.length > 0) return remarks.map((text) => ({ text }));
  const dated = ran.filter((result) => result.dated).length;
  const lines = [
    ...messages.filter(({ type }) => type === 'warning').map(showMessage),
    ...ran.flatMap(({ file, reused, warning }) => (reused && warning ? `warning: ${file}: ${warning}` : [])),
    ...ran.flatMap(({ failure }) =>
      failure
        ? [`${failure.place}: ${failure.reason}`, ...failure.rerun.map((command) => `  rerun: ${command}`)]
        : [],
    ),
    ...(skipped > 0 ? [`setup failed, so ${count(skipped, 'file')} could not run`] : []),
    ...remarks,
    ...(ran.length + skipped + remarks.length === 0 ? [NO_TEST] : []),
    ...(dated > 0 ? [describeDated(dated)] : []),
    ...[describeChecks(ran) ?? []].flat(),
  ];
  return [...lines.map((text) => ({ text })), { text: fileCounts(event), tone: success ? 'good' : 'bad' }];
}

export function fileCounts({ results, milliseconds }: TestsEvent): string {
  const ran = results.filter(hasRun);
  const passed = ran.filter(({ failure }) => !failure);
  const reused = passed.filter((result) => result.reused).length;
  const took = milliseconds === undefined ? '' : `, in ${seconds(milliseconds)}`;
  return `${count(ran.length, 'file')}: ${passed.length} passed, ${ran.length - passed.length} failed, ${reused} reused${took}`;
}

/** The output of one of Nx's tasks. As Nx does for a task from its cache, it shows again what a reused file printed. */
export function taskLines(event: TestsEvent, detail: Detail): string[] {
  const shown = event.results.filter(
    (result) => isWorthALine(result, detail) && (!result.reused || result.output !== ''),
  );
  const inOrder = [...shown.filter(({ failure }) => !failure), ...shown.filter(({ failure }) => failure)];
  return [...inOrder.flatMap((result) => testLines(result)), ...closingLines(event)].map(({ text }) => text);
}
