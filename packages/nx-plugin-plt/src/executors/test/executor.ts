import { testProject, type TestOptions } from '@plt/setup-engine';
import { executors, projectAt } from '../tasks.ts';

/** On Nx's command line, `--args="-s slow"` arrives as one word. */
function words(args: string[] = []): string[] {
  return args.length === 1 ? (args[0]?.match(/\S+/g) ?? []) : args;
}

// There is no batch form, so that Nx runs tests in parallel and shows their output as it comes.
const { single } = executors<TestOptions>(async (session, jobs, finish) => {
  for (const { id, root, options } of jobs) {
    const passed = await testProject(session, projectAt(session, root), { args: words(options.args) });
    finish(id, passed ? 'success' : 'failure', []);
  }
});
export default single;
