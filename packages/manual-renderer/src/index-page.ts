import { rmSync } from 'node:fs';
import { readIfPresent, writeIfChanged } from '@plt/atomic-file';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { indexPage, SIGNATURE } from './index-html.ts';
import { INDEX_PAGE, planManuals } from './plan.ts';
import { readRendered, type Rendered } from './rendered.ts';

/**
 * Removes the manuals that no info file lists any longer, and writes the page that lists the others. Unless the
 * page is `wanted`, a workspace with nothing rendered does not get one. Returns the page's path, if there is one.
 */
export function refreshDocIndex(session: Session, { wanted = false } = {}): string | undefined {
  const { root, options, workspace } = session;
  const folder = join(root, options.outputs.docs);
  if (!wanted && namesIn(folder).length === 0) return undefined;
  const manuals = [...planManuals(workspace).values()].flatMap((plan) => plan.manuals);
  const rendered = tidyManuals(folder, new Set(manuals.map(({ name }) => name)));
  const page = `${options.outputs.docs}/${INDEX_PAGE}`;
  const isOurs = readIfPresent(join(root, page))?.includes(SIGNATURE);
  if (isOurs === false && wanted) {
    throw new UserError('this page was not made by nx-plugin-plt, so it is not replaced', {
      location: { file: page },
      hint: 'move it away, or set `outputs.docs` in plt.json',
    });
  }
  if (isOurs && !wanted && manuals.length === 0) rmSync(join(root, page));
  else if (wanted || (isOurs ?? rendered.size > 0)) {
    writeIfChanged(join(root, page), indexPage(manuals, rendered));
    return page;
  }
  return undefined;
}

/** Gives the record of each manual that stays. */
function tidyManuals(docs: string, current: ReadonlySet<string>): Map<string, Rendered> {
  const records = new Map<string, Rendered>();
  for (const name of namesIn(docs)) {
    const rendered = readRendered(join(docs, name));
    if (rendered && current.has(name)) records.set(name, rendered);
    else if (rendered) rmSync(join(docs, name), { recursive: true, force: true });
  }
  return records;
}
