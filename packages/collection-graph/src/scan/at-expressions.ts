/** What can hide a brace or an `@`, then `@name[`, `@(`, and the start of a text body. */
const TOKEN = new RegExp(
  [
    /#<<(?<marker>.*)\n[^]*?\n\k<marker>$/,
    /"[^"\\]*(?:\\[^][^"\\]*)*"|#\\[^]|#;|#\|[^]*?\|#|,@|;.*/,
    /(?<blank>@;(?!\|?\{).*|@(?=\())/,
    /@(?<command>[\w/-]+)\[/,
    /(?:@;|(?<=[^\s([{'`,#;]))(?<opener>(?:\|[^\w\s{|]{0,20})?\{)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);
const MIRRORS: Record<string, string> = {
  '{': '}',
  '(': ')',
  '[': ']',
  '<': '>',
  ')': '(',
  ']': '[',
  '>': '<',
};

/**
 * `at-exp` text as plain S-expressions, with every offset kept: `@name[…]` becomes `[name …]`, and text bodies
 * become spaces. Undefined if a body does not end.
 */
export function withoutAtExpressions(text: string): string | undefined {
  const parts: string[] = [];
  let copied = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { blank, command, opener } = match.groups ?? {};
    if (!blank && !command && !opener) continue;
    const end = opener ? endOfBody(text, TOKEN.lastIndex, opener) : TOKEN.lastIndex;
    if (end === undefined) return undefined;
    parts.push(text.slice(copied, match.index), command ? `[${command} ` : ' '.repeat(end - match.index));
    copied = TOKEN.lastIndex = end;
  }
  return parts.join('') + text.slice(copied);
}

/** A body that opens with `|<{` closes with `}>|`, and only those two nest in it. */
function endOfBody(text: string, start: number, opener: string): number | undefined {
  const closer = Array.from(opener, (mark) => MIRRORS[mark] ?? mark)
    .reverse()
    .join('');
  for (let at = start, depth = 1; at < text.length; at++) {
    if (text.startsWith(opener, at)) depth++;
    else if (text.startsWith(closer, at) && --depth === 0) return at + closer.length;
  }
  return undefined;
}
