// The page that lists the manuals. It needs no other file, so it works from any folder or host.
import { INDEX_PAGE, type Category, type Manual } from './plan.ts';
import type { Rendered } from './rendered.ts';
import { SEARCH_BOX, searchScript } from './search.ts';

export const SIGNATURE = '<meta name="generator" content="nx-plugin-plt">';

/** In the order of Racket's own start page. Headings that manuals choose come just before `library`. */
const HEADINGS = new Map([
  ['getting-started', 'Getting Started'],
  ['tutorial', 'Tutorials'],
  ['racket-core', 'Racket Language and Core Libraries'],
  ['teaching', 'Teaching'],
  ['language', 'Other Languages in the Racket Environment'],
  ['tool', 'Tools'],
  ['gui-library', 'GUI and Graphics Libraries'],
  ['net-library', 'Network Libraries'],
  ['parsing-library', 'Parsing Libraries'],
  ['tool-library', 'Tool Libraries'],
  ['foreign', 'Low-Level APIs'],
  ['interop', 'Interoperability'],
  ['drracket-plugin', 'DrRacket Plugins'],
  ['library', 'Miscellaneous Libraries'],
  ['experimental', 'Experimental Languages and Libraries'],
  ['legacy', 'Legacy Languages and Libraries'],
  ['other', 'Other'],
]);

const STYLE = `body { max-width: 44rem; margin: 3rem auto; padding: 0 1rem; font: 1.1rem/1.5 system-ui, sans-serif }
h2 { margin: 2rem 0 0; font-size: 1.1rem }
input { box-sizing: border-box; width: 100%; padding: .5rem; font: inherit }
ul { margin: .5rem 0; padding: 0 }
li { display: flex; justify-content: space-between; gap: 2rem; padding: .5rem 0; border-top: 1px solid #ddd }
li > :last-child { text-align: right }
a { color: #07a; text-decoration: none; overflow-wrap: anywhere }
code, small, #count { color: #666 }`;

export function indexPage(manuals: Manual[], rendered: ReadonlyMap<string, Rendered>): string {
  const titleOf = ({ name }: Manual): string => rendered.get(name)?.title || name;
  const listed = manuals
    .filter(({ category }) => !is(category, 'omit') && !is(category, 'omit-start'))
    .sort(
      (a, b) =>
        rankOf(a.category) - rankOf(b.category) ||
        compare(headingOf(a.category), headingOf(b.category)) ||
        b.category.priority - a.category.priority ||
        compare(titleOf(a).toLowerCase(), titleOf(b).toLowerCase()),
    );
  const item = (manual: Manual): string => {
    const link = rendered.has(manual.name)
      ? `<a href="${encodeURIComponent(manual.name)}/${INDEX_PAGE}">${escape(titleOf(manual))}</a>`
      : `<span>${escape(manual.name)} <small>(not rendered)</small></span>`;
    return `<li>${link} <code>${escape(manual.project.collection ?? '')}</code></li>\n`;
  };
  const headings = [...new Set(listed.map(({ category }) => headingOf(category)))];
  const sections = headings.map((heading) => {
    const items = listed.filter(({ category }) => headingOf(category) === heading).map(item);
    const plain = headings.length === 1 && heading === HEADINGS.get('library');
    return `${plain ? '' : `<h2>${escape(heading)}</h2>\n`}<ul>\n${items.join('')}</ul>\n`;
  });
  const searched = manuals
    .filter(({ category }) => !is(category, 'omit'))
    .map((manual) => ({
      name: manual.name,
      title: titleOf(manual),
      entries: rendered.get(manual.name)?.entries ?? [],
    }));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${SIGNATURE}
<link rel="icon" href="data:,">
<title>Manuals</title>
<style>
${STYLE}
</style>
<h1>Manuals</h1>
${SEARCH_BOX}
<main id="manuals">
${manuals.length > 0 ? sections.join('') : '<p>No collection has a <code>scribblings</code> field.</p>\n'}</main>
${searchScript(searched)}
</html>
`;
}

function is({ name, custom }: Category, symbol: string): boolean {
  return !custom && name === symbol;
}

function headingOf({ name, custom }: Category): string {
  return custom ? name : (HEADINGS.get(HEADINGS.has(name) ? name : 'library') ?? name);
}

function rankOf({ name, custom }: Category): number {
  const rank = [...HEADINGS.keys()].indexOf(!custom && HEADINGS.has(name) ? name : 'library');
  return custom ? rank - 0.5 : rank;
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
