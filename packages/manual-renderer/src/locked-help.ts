// The manuals of locked packages, which are rendered only for an editor's help, and only when the user asks.
import { rmSync } from 'node:fs';
import { join } from '@plt/system';
import { describeError, UserError } from '@plt/user-error';
import { namesIn, STATE_FOLDER } from '@plt/workspace-files';
import { count, linkManuals, type Session } from '@plt/workspace-session';
import { isLockedPackage, type Manual } from './plan.ts';
import { publishRendered } from './rendered.ts';
import type { Targets } from './renderer.ts';
import type { Rendering } from './rendering.ts';
import { withRendering } from './with-rendering.ts';
import { writeEntries } from './xref-files.ts';

const FOLDER = `${STATE_FOLDER}/locked-docs`;
/** No manual's name starts with a dot. */
const ENTRIES = '.xref';

/** The workspace must be linked. A manual that cannot be rendered is left out, with a warning. */
export function showLockedManuals(session: Session): Promise<void> {
  const folder = join(session.root, FOLDER);
  return withRendering(session, undefined, { documents: isLockedPackage }, async (rendering, inputs) => {
    const { manuals, plans } = rendering.references;
    for (const { errors } of plans.values()) for (const error of errors) session.events.warn(error.message);
    rendering.expect(manuals);
    const all = await Promise.all(
      manuals.map(async (manual) => {
        const pages = join(folder, manual.name);
        const entries = await publish(session, rendering, manual, pages);
        const file = join(folder, ENTRIES, `${manual.name}.sxref`);
        return entries ? [{ name: manual.name, file, pages, entries }] : [];
      }),
    );
    const shown = all.flat();
    for (const name of namesIn(folder).filter((each) => !shown.some((manual) => manual.name === each)))
      rmSync(join(folder, name), { recursive: true, force: true });
    const identity = await rendering.identity();
    if (identity !== undefined && shown.length > 0) await writeEntries(session, inputs, identity, shown);
    const help = shown.map(({ file, pages, entries }) => ({
      file,
      pages,
      keys: entries.map(([key]) => key),
    }));
    await linkManuals(inputs.installation.toolchain, session.root, help, 'locked');
    session.events.notice(`editors have the help of ${count(shown.length, 'manual')} of locked packages`);
  });
}

async function publish(
  session: Session,
  rendering: Rendering,
  manual: Manual,
  folder: string,
): Promise<Targets | undefined> {
  try {
    const { pages, files } = await rendering.pagesOf(manual);
    publishRendered(folder, files, pages);
    return await rendering.entriesOf(manual);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const cause = describeError(error).replaceAll(`${session.root}/`, '');
    session.events.warn(`editors lack the help of ${manual.project.package.name}: ${cause}`);
    return undefined;
  }
}
