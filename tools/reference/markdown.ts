/** Code in a table's cell. */
export const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;

/** A description from the source, which marks code with backquotes and has no other markup. */
export function sentence(text: string): string {
  const escaped = text
    .split('`')
    .map((part, index) => part.replace(index % 2 === 0 ? /[|<*[]/g : /\|/g, '\\$&'))
    .join('`');
  return `${escaped.charAt(0).toUpperCase()}${escaped.slice(1)}${/(^|\.)$/.test(escaped) ? '' : '.'}`;
}

/** Nothing, if there are no rows. */
export function table(titles: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  return [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export const paragraphs = (...parts: string[]): string => parts.filter(Boolean).join('\n\n');

/** Names and their meanings, under a heading. A meaning is Markdown. */
export interface Section {
  title: string;
  intro?: string;
  entries: [names: string | string[], meaning: string][];
}

export const namesIn = (sections: Section[]): string[] =>
  sections.flatMap(({ entries }) => entries.flatMap(([names]) => names));

export function renderSections(kind: string, sections: Section[]): string[] {
  return sections.map(({ title, intro = '', entries }) => {
    const rows = entries.map(([names, meaning]) => [[names].flat().map(code).join(', '), meaning]);
    return paragraphs(`## ${title}`, intro, table([kind, 'Meaning'], rows));
  });
}
