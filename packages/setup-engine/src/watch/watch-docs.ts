import { textOf, type Event } from '@plt/event-stream';
import { join } from '@plt/system';
import { describeError, UserError } from '@plt/user-error';
import { isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { projectsNamed, type Session } from '@plt/workspace-session';
import { renderManuals, type ManualsOptions } from '../setup/manuals.ts';
import { DocsServer } from './docs-server.ts';
import { watchLoop, type LoopOptions } from './loop.ts';

export interface WatchDocsOptions extends LoopOptions, Pick<ManualsOptions, 'collections' | 'strict'> {
  /** Also serves the site on this port of the loopback address; 0 takes a free one. */
  port?: number;
}

/** Renders the manuals, and again after each change. Only what is new is printed. */
export async function watchDocs(session: Session, options: WatchDocsOptions): Promise<void> {
  for (const name of options.collections ?? []) projectsNamed(session.workspace, name);
  if (options.port === undefined) return renderOnChanges(session, options);
  const server = new DocsServer(join(session.root, session.options.outputs.docs));
  session.events.notice(`serving the manuals at ${await server.listen(options.port)}`);
  await renderOnChanges(session, options, server).finally(() => server.close());
}

async function renderOnChanges(
  session: Session,
  options: WatchDocsOptions,
  server?: DocsServer,
): Promise<void> {
  const { collections = [], strict } = options;
  const { events } = session;
  let failures = new Map<string, string>();
  let written: string[] = [];
  await watchLoop(session, options, async ({ first, touched, signal, include }) => {
    // A manual that writes into the workspace would otherwise set itself off for ever.
    if (!first && touched.every((path) => written.some((file) => isWithin(file, path)))) return;
    const before = failures;
    failures = new Map();
    let hasChanged = false;
    const isNews = (event: Event): boolean => {
      if (event.type !== 'manual' && event.type !== 'step' && event.type !== 'error') return true;
      if (signal.aborted) return false;
      const text = textOf(event).join('\n');
      const key = event.type === 'manual' ? event.file : text;
      const changed = event.type === 'manual' && event.changed === true;
      hasChanged ||= changed;
      if (!('status' in event) || event.status === 'failure') failures.set(key, text);
      return first || changed || failures.get(key) !== before.get(key);
    };
    await events.filtering(isNews, async () => {
      try {
        if (!first) await session.reload();
        const outcome = await renderManuals(session, { collections, strict, signal });
        written = outcome.written;
        if (!signal.aborted) include(outcome.inputs.filter((path) => !isWithin(path, STATE_FOLDER)));
      } catch (error) {
        if (!(error instanceof UserError)) await session.workers.stop();
        events.fail(describeError(error));
      }
    });
    events.explains.manual = true;
    server?.announce({ changed: hasChanged, error: [...failures.values()].join('\n\n') });
    await session.store.flush();
    if (first && !signal.aborted) events.notice('watching for changes');
  });
}
