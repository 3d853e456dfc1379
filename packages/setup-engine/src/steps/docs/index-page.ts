import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, writeIfChanged } from '@plt/atomic-file';
import { namesIn } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import type { Session } from '../../session/session.ts';
import { INDEX_PAGE, planManuals } from './plan.ts';
import { readRendered, removeStrayPages } from './rendered.ts';

interface Entry {
  name: string;
  collection: string;
  /** Undefined until the manual is rendered. */
  title: string | undefined;
}

const SIGNATURE = '<meta name="generator" content="nx-plugin-plt">';
const STYLE = `body { max-width: 40rem; margin: 3rem auto; padding: 0 1rem; font: 1.1rem/1.5 system-ui, sans-serif }
ul { padding: 0 }
li { display: flex; justify-content: space-between; gap: 2rem; padding: .5rem 0; border-top: 1px solid #ddd }
a { color: #07a; text-decoration: none }
code, small { color: #666 }`;

/**
 * Removes the manuals that no info file lists any longer, and writes the page that lists the others. Unless the
 * page is `wanted`, a workspace with nothing rendered does not get one. Returns the page's path, if there is one.
 */
export function refreshDocIndex(session: Session, { wanted = false } = {}): string | undefined {
  const { root, options, workspace } = session;
  const folder = join(root, options.outputs.docs);
  if (!wanted && namesIn(folder).length === 0) return undefined;
  const manuals = [...planManuals(workspace).values()].flatMap((plan) => plan.manuals);
  const titles = tidyManuals(folder, new Set(manuals.map(({ name }) => name)));
  const page = `${options.outputs.docs}/${INDEX_PAGE}`;
  const isOurs = readIfPresent(join(root, page))?.includes(SIGNATURE);
  if (isOurs === false && wanted) {
    throw new UserError('this page was not made by nx-plugin-plt, so it is not replaced', {
      location: { file: page },
      hint: "move it away, or set the plugin's `outputs.docs` option in nx.json",
    });
  }
  if (isOurs && !wanted && manuals.length === 0) rmSync(join(root, page));
  else if (wanted || (isOurs ?? titles.size > 0)) {
    const entries = manuals
      .filter(({ listed }) => listed)
      .map(({ name, library }) => ({
        name,
        collection: library.split('/')[0] ?? '',
        title: titles.get(name),
      }));
    writeIfChanged(join(root, page), indexPage(entries));
    return page;
  }
  return undefined;
}

/** Gives the title of each manual that stays. */
function tidyManuals(docs: string, current: ReadonlySet<string>): Map<string, string> {
  const titles = new Map<string, string>();
  for (const name of namesIn(docs)) {
    const folder = join(docs, name);
    const rendered = readRendered(folder);
    if (rendered && current.has(name)) {
      removeStrayPages(folder, rendered);
      titles.set(name, rendered.title || name);
    } else if (rendered) rmSync(folder, { recursive: true, force: true });
  }
  return titles;
}

function indexPage(entries: Entry[]): string {
  const label = ({ title, name }: Entry): string => (title ?? name).toLowerCase();
  const items = entries
    .sort((a, b) => Number(label(a) > label(b)) - Number(label(a) < label(b)))
    .map(({ name, collection, title }) => {
      const link =
        title === undefined
          ? `<span>${escape(name)} <small>(not rendered)</small></span>`
          : `<a href="${encodeURIComponent(name)}/${INDEX_PAGE}">${escape(title)}</a>`;
      return `<li>${link} <code>${escape(collection)}</code></li>\n`;
    });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${SIGNATURE}
<title>Manuals</title>
<style>
${STYLE}
</style>
<h1>Manuals</h1>
${items.length > 0 ? `<ul>\n${items.join('')}</ul>` : '<p>No collection has a <code>scribblings</code> field.</p>'}
</html>
`;
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
