import { Action, callTraced, checkoutOf, describeMiss, runStep, type Outcome } from '@plt/action-cache';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';

/** Counts the words of a file with `wc`, unless the store knows the answer. */
export async function countWords(session: Session, file: string): Promise<number> {
  const { root, events, scheduler, store, verification } = session;
  const action = new Action<number>(checkoutOf(await session.register()), store, {
    name: ['word count', file],
    env: session.env,
  });
  const count = async (): Promise<Outcome<number>> => {
    let printed = '';
    const { status, observation } = await callTraced(session, {
      words: ['wc', '-w', '--', file],
      cwd: root,
      env: session.racketEnvironment,
      onPrinted: (_, bytes) => (printed += bytes.toString()),
    });
    if (status !== 0) throw new UserError(`cannot count its words\n${printed}`, { location: { file } });
    return { observation, result: Number.parseInt(printed, 10) };
  };
  const { result } = await runStep(
    {
      kind: 'word count',
      name: file,
      action,
      run: () => scheduler.run({ rank: 300 }, count),
      explain: (miss) => events.notice(`counting ${file}, since ${describeMiss(miss)}`),
    },
    verification,
  );
  events.notice(`${file} has ${result} words`);
  return result;
}
