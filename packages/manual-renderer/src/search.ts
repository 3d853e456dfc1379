// The search box of the index page. Its entries are in the page, since a page under `file:` cannot fetch them.
import type { SearchEntry } from './rendered.ts';

export interface Searched {
  name: string;
  title: string;
  entries: SearchEntry[];
}

export const SEARCH_BOX = `<form id="search" role="search">
<input id="query" type="search" aria-label="Search" placeholder="Search definitions and sections" autocomplete="off" autofocus>
</form>
<p id="count" role="status" hidden></p>
<ul id="results" hidden></ul>`;

/** A manual's own search box leads here with `#q=`. Scribble would copy a `?q=` into every link. */
const SCRIPT = String.raw`const SHOWN = 100;
const KINDS = ['definition', 'module', 'section', 'term'];
const [form, query, count, results, list, data] =
  ['search', 'query', 'count', 'results', 'manuals', 'entries'].map((id) => document.getElementById(id));
const entries = JSON.parse(data.textContent).flatMap((manual) =>
  manual.entries.map(([text, kind, modules, page, anchor]) => ({
    text,
    kind,
    folded: text.toLowerCase(),
    place: modules ? modules + ' · ' + manual.title : kind + ' · ' + manual.title,
    href: [manual.name, ...page.split('/')].map(encodeURIComponent).join('/') + (anchor && '#' + encodeURIComponent(anchor)),
  })),
);

function find(text) {
  const words = text.split(/\s+/);
  const rank = ({ folded }) => (folded === text ? 0 : folded.startsWith(text) ? 1 : 2);
  return entries
    .filter(({ folded }) => words.every((word) => folded.includes(word)))
    .sort((a, b) => rank(a) - rank(b) || KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.text.length - b.text.length);
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function show() {
  const text = query.value.trim().toLowerCase();
  const found = text ? find(text) : [];
  count.hidden = results.hidden = !text;
  list.hidden = Boolean(text);
  count.textContent =
    found.length > SHOWN ? 'The first ' + SHOWN + ' of ' + found.length + ' results'
    : (found.length || 'No') + (found.length === 1 ? ' result' : ' results');
  results.replaceChildren(
    ...found.slice(0, SHOWN).map(({ text, href, place }) => make('li', {}, make('a', { href }, text), make('small', {}, place))),
  );
}

function readAddress() {
  query.value = new URLSearchParams(location.hash.slice(1)).get('q') ?? '';
  show();
}

query.addEventListener('input', () => {
  history.replaceState(null, '', query.value ? '#q=' + encodeURIComponent(query.value) : location.pathname);
  show();
});
form.addEventListener('submit', (event) => {
  event.preventDefault();
  results.querySelector('a')?.click();
});
addEventListener('hashchange', readAddress);
readAddress();`;

export function searchScript(manuals: Searched[]): string {
  const data = JSON.stringify(manuals).replaceAll('<', '\\u003c');
  return `<script id="entries" type="application/json">${data}</script>\n<script>\n{\n${SCRIPT}\n}\n</script>`;
}
