import { isWithin, STATE_FOLDER } from '@plt/collection-graph';
import { describeError, UserError } from '@plt/user-error';
import type { Reporter } from '../session/report.ts';
import { projectsNamed } from '../session/select.ts';
import type { Session } from '../session/session.ts';
import { renderManuals, type ManualsOptions } from '../setup/manuals.ts';
import type { DocsResult } from '../steps/docs/index.ts';
import { watchLoop, type LoopOptions } from './loop.ts';

export interface WatchDocsOptions
  extends LoopOptions, Pick<ManualsOptions, 'collections' | 'strict' | 'explains'> {
  print(line: string): void;
  progress?: Reporter['progress'];
}

/** Renders the manuals, and again after each change. Only what is new is printed. */
export async function watchDocs(session: Session, options: WatchDocsOptions): Promise<void> {
  const { collections = [], strict, print, progress } = options;
  for (const name of collections) projectsNamed(session.workspace, name);
  let failures = new Map<string, string>();
  let written: string[] = [];
  await watchLoop(session, options, async ({ first, touched, signal, include }) => {
    // A manual that writes into the workspace would otherwise set itself off for ever.
    if (!first && touched.every((path) => written.some((file) => isWithin(file, path)))) return;
    const before = failures;
    failures = new Map();
    const finished = (name: string, { success, changed, messages, inputs }: DocsResult): void => {
      if (signal.aborted) return;
      const text = messages.join('\n');
      if (!success) failures.set(name, text);
      if (first || changed || failures.get(name) !== before.get(name)) print(text);
      include(inputs.filter((path) => !isWithin(path, STATE_FOLDER)));
    };
    try {
      if (!first) await session.reload();
      const reporter = { notice: print, progress };
      const explains = options.explains || !first;
      ({ written } = await renderManuals(session, {
        collections,
        strict,
        reporter,
        signal,
        explains,
        finished,
      }));
    } catch (error) {
      if (!(error instanceof UserError)) await session.workers.stop();
      finished('', {
        success: false,
        changed: false,
        messages: [describeError(error)],
        inputs: [],
        ranWithoutTests: [],
      });
    }
    await session.store.flush();
    if (first && !signal.aborted) print('watching for changes');
  });
}
