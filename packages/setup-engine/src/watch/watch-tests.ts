import type { ReadStream } from 'node:tty';
import { isAbsolute, resolve } from '@plt/system';
import { chooseTests, hasFailed, Memory, partsOf, settingsOf } from '@plt/test-runner';
import { describeError, UserError } from '@plt/user-error';
import { isWithin, STATE_FOLDER, statIfPresent } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { testWorkspace, type TestCommand } from '../setup/tests.ts';
import { listenForKeys } from './keys.ts';
import { watchLoop, type LoopOptions, type Round } from './loop.ts';

/** So many rounds in a row may be set off by nothing but changes that were made while the last one ran. */
const MOST_ECHOES = 2;

const KEYS = 'press a to test all files, f for only those that failed, q to quit';

export interface TestWatch extends TestCommand, LoopOptions {
  /** Where keys are read from. */
  terminal?: ReadStream;
}

/** Runs the tests, and after each save those that it reaches, until it is told to end. */
export async function watchTests(session: Session, command: TestWatch): Promise<void> {
  const { events } = session;
  const { targets = [], cwd = session.root, terminal } = command;
  const settings = settingsOf(command, session.options.test);
  const { handedOver } = settings;
  if (handedOver)
    throw new UserError(
      `tests cannot be watched with \`${handedOver.join(' ')}\`, which needs the real \`raco test\``,
      {
        hint: 'use `plt watch -- raco test`, with those flags',
      },
    );
  chooseTests(session, targets, cwd);
  const parts = partsOf(session, command, settings);
  const memory = new Memory();
  const alwaysExplains = events.explains.test;
  let [ended, echoes] = [0, 0];
  let onlyFailed = command.failed === true;
  /** A key has asked for the next round. */
  let asked: { onlyFailed: boolean } | undefined;
  let stopListening: (() => void) | undefined;
  const ask = ({ wake }: Round, choice: typeof asked): void => {
    asked = choice;
    wake('.');
  };
  const runRound = async (round: Round): Promise<void> => {
    const { first, touched, signal, include } = round;
    const isAsked = asked !== undefined;
    if (asked) {
      memory.forget();
      [onlyFailed, asked] = [asked.onlyFailed, undefined];
      if (terminal)
        events.notice(
          onlyFailed ? '\ntesting only the files that failed, until they pass' : '\ntesting all files',
        );
    }
    // A test that is not fully observed runs after every change, and may have made that change itself.
    const isEcho = touched.every(
      (path) => (statIfPresent(resolve(session.root, path))?.ctimeMs ?? 0) <= ended,
    );
    echoes = isEcho && !first && !isAsked ? echoes + 1 : 0;
    memory.isQuiet = echoes > MOST_ECHOES;
    events.explains.test = alwaysExplains || (memory.hasResults && !command.quiet);
    let hasNews = true;
    try {
      await session.reload();
      const outcome = await testWorkspace(
        session,
        { ...command, failed: onlyFailed },
        { signal, memory, parts },
      );
      const { results } = outcome;
      hasNews = outcome.isReported === true;
      if (onlyFailed && !results.some(hasFailed)) ask(round, asked ?? { onlyFailed: false });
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
      events.fail(describeError(error));
    }
    if (signal.aborted) return;
    // Until now git may have needed the terminal, to ask for a passphrase.
    stopListening ??=
      terminal &&
      listenForKeys(terminal, {
        a: () => ask(round, { onlyFailed: false }),
        f: () => ask(round, { onlyFailed: true }),
        q: round.end,
      });
    if (terminal ? hasNews && !asked : first)
      events.notice(`watching for changes${terminal ? `; ${KEYS}` : ''}`);
    // The next save should not have to wait for Racket to start.
    await session.workers.startOne(session.options);
  };
  await watchLoop(session, command, runRound).finally(() => stopListening?.());
}
