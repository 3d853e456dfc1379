import type { Session, SessionOptions } from '@plt/setup-engine';

type Engine = typeof import('@plt/setup-engine');

/** Runs `work` on the workspace around the current folder. The engine is loaded only now, so that `--help` is quick. */
export async function inWorkspace<Result>(
  work: (session: Session, engine: Engine) => Promise<Result> | Result,
  options: SessionOptions = {},
): Promise<Result> {
  const engine = await import('@plt/setup-engine');
  const session = await engine.Session.open(engine.findRoot(process.cwd()), options);
  try {
    const result = await work(session, engine);
    const { verification, events } = session;
    if (verification) events.emit({ type: 'verified', messages: verification.report });
    if (verification?.differences.length) process.exitCode ||= 1;
    return result;
  } finally {
    await session.close();
  }
}
