// PLT_VERIFY=true under Nx: a difference between a result that would be reused and a new one fails a task.
import { showMessage } from '@plt/event-stream';
import type { Session } from '@plt/setup-engine';
import type { Finish, Output } from './tasks.ts';

/** Bytecode is compared only after its task has a result, so all results are held back until the work has ended. */
export async function verified(
  { verification, events }: Session,
  output: Output,
  work: (output: Output) => Promise<void>,
): Promise<void> {
  if (!verification) return work(output);
  const held = new Map<string, Parameters<Finish>>();
  const finish: Finish = (...result) => void held.set(result[0], held.get(result[0]) ?? result);
  await work({ ...output, finish });

  const { differences, report, isEmpty } = verification;
  for (const text of differences) events.fail(text);
  // Nx would keep a task's own lines, and replay them in a run that verifies nothing.
  if (differences.length === 0 && !isEmpty) report.forEach(events.emit);
  const results = [...held.values()];
  for (const [index, [id, status, lines]] of results.entries()) {
    if (differences.length > 0 && index === results.length - 1)
      output.finish(id, 'failure', [...lines, ...report.map(showMessage)]);
    else output.finish(id, status, lines);
  }
}
