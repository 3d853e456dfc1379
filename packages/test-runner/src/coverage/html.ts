// The HTML report: a table of files, and a page for each that marks the expressions that have not run.
import { percentOf, totalsOf, type Line, type Totals } from './coverage.ts';

export const PAGES_FOLDER = 'files';

const STYLE = `:root { color-scheme: light dark; --good: #2da44e; --bad: #cf222e; --rule: #8884; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; margin: 0.5rem 0 0; overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: 0.25rem 0.75rem; border-bottom: 1px solid var(--rule); text-align: right; }
th:first-child, td:first-child { padding-left: 0; text-align: left; overflow-wrap: anywhere; }
.bar { min-width: 5rem; height: 0.6rem; background: var(--bad); }
.bar div { height: 100%; background: var(--good); }
pre { font: 13px/1.5 ui-monospace, monospace; overflow-x: auto; border: 1px solid var(--rule); }
pre > span { display: block; }
pre a { display: inline-block; width: 5ch; padding-right: 1ch; margin-right: 1ch; border-right: 4px solid transparent;
  color: GrayText; text-align: right; text-decoration: none; user-select: none; }
.covered > a { border-color: var(--good); }
.uncovered > a { border-color: var(--bad); color: var(--bad); font-weight: bold; }
:target { background: #fc04; scroll-margin: 30vh; }
mark { background: #ff555550; color: inherit; }
pre i { font-style: normal; opacity: 0.6; }`;

const escape = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const summaryOf = (totals: Totals): string =>
  totals.lines === 0
    ? 'No line counts.'
    : `${percentOf(totals)} of lines are covered: ${totals.covered} of ${totals.lines}.`;

function page(title: string, body: string[]): string {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escape(title)}</title>`;
  return [
    '<!doctype html>',
    '<html lang="en">',
    head,
    `<style>${STYLE}</style>`,
    ...body,
    '</html>',
    '',
  ].join('\n');
}

/** The files with most uncovered lines come first. */
export function indexPage(files: Map<string, Line[]>, whole: Totals): string {
  const missed = ({ lines, covered }: Totals): number => lines - covered;
  const rows = [...files]
    .map(([file, lines]) => ({ file, totals: totalsOf(lines) }))
    .sort((a, b) => missed(b.totals) - missed(a.totals))
    .map(({ file, totals }) => {
      const href = `${PAGES_FOLDER}/${file.split('/').map(encodeURIComponent).join('/')}.html`;
      const bar =
        totals.lines === 0 ? '' : `<div class="bar"><div style="width: ${percentOf(totals)}"></div></div>`;
      const cells = [
        `<a href="${href}">${escape(file)}</a>`,
        totals.lines,
        missed(totals),
        percentOf(totals),
        bar,
      ];
      return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
    });
  return page('Coverage', [
    `<h1>Coverage</h1><p>${summaryOf(whole)}</p>`,
    '<table><tr><th>File</th><th>Lines</th><th>Uncovered</th><th>Covered</th><td></td></tr>',
    ...rows,
    '</table>',
  ]);
}

export function filePage(file: string, lines: Line[]): string {
  const rows = lines.map(({ state, pieces }, index) => {
    const code = pieces.map(({ text, state: own }) =>
      own === 'covered' || text.trim() === ''
        ? escape(text)
        : own
          ? `<mark>${escape(text)}</mark>`
          : `<i>${escape(text)}</i>`,
    );
    const number = index + 1;
    return `<span id="L${number}"${state ? ` class="${state}"` : ''}><a href="#L${number}">${number}</a>${code.join('')}</span>`;
  });
  const first = lines.findIndex(({ state }) => state === 'uncovered') + 1;
  const legend = ` <mark>Marked code</mark> has not run; the first is on <a href="#L${first}">line ${first}</a>.`;
  return page(`${file}: coverage`, [
    `<a href="${'../'.repeat(file.split('/').length)}index.html">All files</a>`,
    `<h1>${escape(file)}</h1><p>${summaryOf(totalsOf(lines))}${first > 0 ? legend : ''}</p>`,
    `<pre>${rows.join('')}</pre>`,
  ]);
}
