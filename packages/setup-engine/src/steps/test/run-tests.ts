import { isAbsolute } from 'node:path';
import type { Project } from '@plt/collection-graph';
import { Reach } from '../../session/reach.ts';
import type { Session } from '../../session/session.ts';
import { readyToRun } from '../ready-to-run.ts';
import { stoppingWith } from './processes.ts';
import type { Test, TestReporter, TestResult } from './result.ts';
import { summariseJob } from './summarised.ts';
import { TestRun, type Company } from './test-run.ts';

/** The projects to set up before these tests. A file in no project could need any. */
export function projectsBeneath({ workspace }: Session, tests: Pick<Test, 'project'>[]): Project[] {
  const reach = new Reach(workspace);
  const owners = [...new Set(tests.map(({ project }) => project))];
  return [...new Set(owners.flatMap((project) => (project ? reach.projects(project) : workspace.projects)))];
}

/** Compiles what the tests need, and gives each one's result. Aborted, it gives those that it has. */
export async function runTests(
  session: Session,
  tests: Test[],
  reporter: TestReporter,
  { signal, ...company }: Company & { signal?: AbortSignal } = {},
): Promise<TestResult[]> {
  const results: TestResult[] = [];
  for (const mode of [undefined, 'errortrace'] as const) {
    const chosen = tests.filter(({ settings }) => settings.errortrace === (mode !== undefined));
    if (chosen.length === 0 || signal?.aborted) continue;
    const modules = [...new Set(chosen.map(({ file }) => file))].filter((file) => !isAbsolute(file));
    const { notice, progress } = reporter;
    // A file that cannot be compiled is run from its source, and fails as it does for `raco test`.
    const runnable = await readyToRun(session, projectsBeneath(session, chosen), {
      modules,
      mode,
      reporter: { notice, progress },
    });
    const run = new TestRun(session, runnable, chosen, reporter, company);
    if (!signal?.aborted)
      results.push(
        ...(await stoppingWith(
          signal,
          () => run.stop(),
          () => run.runAll(),
        )),
      );
  }
  summariseJob(session, results);
  return results;
}
