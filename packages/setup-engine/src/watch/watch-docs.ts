import { join } from 'node:path';
import type { DocsResult } from '@plt/manual-renderer';
import { describeError, UserError } from '@plt/user-error';
import { isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { projectsNamed, type Reporter, type Session } from '@plt/workspace-session';
import { renderManuals, type ManualsOptions } from '../setup/manuals.ts';
import { DocsServer } from './docs-server.ts';
import { watchLoop, type LoopOptions } from './loop.ts';

export interface WatchDocsOptions
  extends LoopOptions, Pick<ManualsOptions, 'collections' | 'strict' | 'explains'> {
  print(line: string): void;
  progress?: Reporter['progress'];
  /** Also serves the site on this port of the loopback address; 0 takes a free one. */
  port?: number;
}

/** Renders the manuals, and again after each change. Only what is new is printed. */
export async function watchDocs(session: Session, options: WatchDocsOptions): Promise<void> {
  for (const name of options.collections ?? []) projectsNamed(session.workspace, name);
  if (options.port === undefined) return renderOnChanges(session, options);
  const server = new DocsServer(join(session.root, session.options.outputs.docs));
  options.print(`serving the manuals at ${await server.listen(options.port)}`);
  await renderOnChanges(session, options, server).finally(() => server.close());
}

async function renderOnChanges(
  session: Session,
  options: WatchDocsOptions,
  server?: DocsServer,
): Promise<void> {
  const { collections = [], strict, print, progress } = options;
  let failures = new Map<string, string>();
  let written: string[] = [];
  await watchLoop(session, options, async ({ first, touched, signal, include }) => {
    // A manual that writes into the workspace would otherwise set itself off for ever.
    if (!first && touched.every((path) => written.some((file) => isWithin(file, path)))) return;
    const before = failures;
    failures = new Map();
    let hasChanged = false;
    const finished = (name: string, { success, changed, messages, inputs }: DocsResult): void => {
      if (signal.aborted) return;
      const text = messages.join('\n');
      hasChanged ||= changed;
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
    server?.announce({ changed: hasChanged, error: [...failures.values()].join('\n\n') });
    await session.store.flush();
    if (first && !signal.aborted) print('watching for changes');
  });
}
