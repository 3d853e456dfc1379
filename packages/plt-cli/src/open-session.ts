import type { Session, SessionOptions } from '@plt/setup-engine';

type Engine = typeof import('@plt/setup-engine');

/** For a command that prints what the user's code has printed, which GitHub must not take for commands of its own. */
export async function asPlainText<Result>(work: () => Promise<Result>): Promise<Result> {
  const { withoutCommands } = await import('@plt/setup-engine');
  return withoutCommands(process.env, console.log, work);
}

/** Runs `work` on the workspace around the current folder. The engine is loaded only now, so that `--help` is quick. */
export async function inWorkspace<Result>(
  work: (session: Session, engine: Engine) => Promise<Result> | Result,
  options: SessionOptions = {},
): Promise<Result> {
  const engine = await import('@plt/setup-engine');
  const session = await engine.Session.open(engine.findRoot(process.cwd()), options);
  try {
    const result = await work(session, engine);
    const { differences = [], report = [] } = session.verification ?? {};
    for (const line of report) console.log(line);
    for (const text of differences) session.summary?.fail(text);
    if (differences.length > 0) process.exitCode ||= 1;
    return result;
  } finally {
    await session.close();
  }
}
