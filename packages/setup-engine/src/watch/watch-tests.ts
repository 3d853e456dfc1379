import { isAbsolute, resolve } from 'node:path';
import { isWithin, STATE_FOLDER, statIfPresent } from '@plt/collection-graph';
import { describeError, UserError } from '@plt/user-error';
import type { Session } from '../session/session.ts';
import { testWorkspace, type TestCommand } from '../setup/tests.ts';
import { Memory } from '../steps/test/memory.ts';
import { settingsOf } from '../steps/test/settings.ts';
import { chooseTests } from '../steps/test/targets.ts';
import { watchLoop, type LoopOptions } from './loop.ts';

/** So many rounds in a row may be set off by nothing but changes that were made while the last one ran. */
const MOST_ECHOES = 2;

/** Runs the tests, and after each save those that it reaches, until it is told to end. */
export async function watchTests(session: Session, command: TestCommand & LoopOptions): Promise<void> {
  const { print, targets = [], cwd = session.root } = command;
  const { handedOver } = settingsOf(command);
  if (handedOver)
    throw new UserError(
      `tests cannot be watched with \`${handedOver.join(' ')}\`, which needs the real \`raco test\``,
      {
        hint: 'use `plt watch -- raco test`, with those flags',
      },
    );
  chooseTests(session, targets, cwd, () => undefined);
  const memory = new Memory();
  let [ended, echoes] = [0, 0];
  await watchLoop(session, command, async ({ first, touched, signal, include }) => {
    // A test that is not seen whole runs after every change, and may have made that change itself.
    const isEcho = touched.every(
      (path) => (statIfPresent(resolve(session.root, path))?.ctimeMs ?? 0) <= ended,
    );
    echoes = isEcho && !first ? echoes + 1 : 0;
    memory.isQuiet = echoes > MOST_ECHOES;
    try {
      await session.reload();
      const { results } = await testWorkspace(session, command, { signal, memory });
      ended = Date.now();
      const used = [...new Set(results.flatMap((result) => result.used))];
      // A folder outside the workspace could be of any size.
      const { hashes } = await session.register();
      include(
        used.filter((path) =>
          isAbsolute(path)
            ? hashes.stat(path)?.isFile() && !/^\/(proc|sys|dev)\//.test(path)
            : !isWithin(path, STATE_FOLDER),
        ),
      );
      await session.store.flush();
    } catch (error) {
      if (signal.aborted) return;
      memory.isSettled = false;
      print(describeError(error), 'bad');
    }
    if (signal.aborted) return;
    if (first) print('watching for changes');
    // The next save should not have to wait for Racket to start.
    await session.workers.startOne(session.options);
  });
}
