// Where a source mentions a tag or a name. Scribble's elements have no source locations, so the source is searched.
import type { Node } from './scribble-forms.ts';

export interface Subject {
  /** The kind of Scribble's key, such as `tech` or `dep`. */
  kind: string;
  /** The tag, term, module or identifier. */
  word: string;
  /** Its key names a manual or has another prefix. */
  isPrefixed: boolean;
  /** The collection path of that manual, or of an identifier's module. */
  library: string | undefined;
}

export type Role = 'use' | 'definition' | 'export';

export interface Form {
  at: number;
  head: string;
  items: Node[];
  /** The heads of the forms around it. */
  around: string[];
}

/** For each kind of tag, the forms that define one and the usual forms that refer to one. */
const TAGS: Record<string, [defining: RegExp, referring: RegExp]> = {
  part: [/^(title|(sub\*?)*section)$/, /^([sS]ecref|seclink)$/],
  tech: [/deftech/, /^tech(link)?$/],
  elem: [/^elemtag$/, /^elemref$/],
  cite: [/^bib-entry$/, /^cite$/],
};
const DOCUMENTING = /^def(?!ine)|-doc(\/|$)/;
const TYPESETTING = /^(racket|scheme|RACKET|examples|interaction|spec|def(?!ine)|x?method)|-doc(\/|$)/;
const CODE_AS_TEXT = /^code(block0?)?$/;
const WORD = /[^\s()[\]{}",'`;]+/g;

export const isTag = ({ kind }: Subject): boolean => kind in TAGS;

/** Lists of offsets: first of the places that surely mean the subject, then of those that may. */
export function findMentions(forms: Form[], subject: Subject, role: Role): [number[], number[]] {
  const [sure, possible] = isTag(subject) ? findTag(forms, subject, role) : findName(forms, subject, role);
  return [sure.sort((a, b) => a - b), possible.sort((a, b) => a - b)];
}

function findTag(
  forms: Form[],
  { kind, word, isPrefixed, library }: Subject,
  role: Role,
): [number[], number[]] {
  const [defining, referring] = TAGS[kind] ?? [];
  const has = ({ head, items }: Form): boolean => {
    const isWhole = /^other-(doc|manual)$/.test(head);
    const manual = isWhole ? positional(items)[0] : valueOf(items, '#:doc');
    if (!stringsIn(manual).every((part) => library?.includes(part))) return false;
    if (isWhole) return kind === 'part' && word === 'top' && isPrefixed;
    const given = argumentOf(items, '#:tag') ?? argumentOf(items, '#:key');
    if (kind === 'tech') return head.includes('tech') && asTerm(given ?? textOf(items)) === asTerm(word);
    if (kind === 'part' && defining?.test(head))
      return given === undefined ? lettersOf(textOf(items)) === lettersOf(word) : given === word;
    return items.some((item) => (item.type === 'string' || item.type === 'text') && item.value === word);
  };
  const found = forms.filter((form) => has(form) && defining?.test(form.head) === (role === 'definition'));
  const isSure = ({ head, items }: Form): boolean =>
    role === 'definition' ||
    head.startsWith('other-') ||
    (referring?.test(head) === true &&
      items.some((item) => isSymbol(item, '#:doc') || isSymbol(item, '#:tag-prefixes')) === isPrefixed);
  return [found.filter(isSure).map(({ at }) => at), found.map(({ at }) => at)];
}

function findName(forms: Form[], { word }: Subject, role: Role): [number[], number[]] {
  const uses = (wanted: (heads: string[]) => boolean, matches = (name: string) => name === word): number[] =>
    forms
      .filter(({ head, around }) => wanted([...around, head]))
      .flatMap(({ head, items }) => items.flatMap((item) => wordsOf(item, CODE_AS_TEXT.test(head))))
      .flatMap(({ value, at }) => (matches(value) ? at : []));
  if (role === 'export')
    return [uses((heads) => heads.some((head) => /^provide/.test(head))), uses(() => true)];
  const isShown = (heads: string[]): boolean =>
    heads.some((head) => TYPESETTING.test(head) || CODE_AS_TEXT.test(head));
  if (role === 'use') {
    const isPrefixed = (name: string): boolean => name === word || name.endsWith(`:${word}`);
    return [uses(isShown), uses((heads) => !heads.includes('require'), isPrefixed)];
  }
  const defining = forms.filter(({ head, items }) => DOCUMENTING.test(head) && firstNameOf(items) === word);
  return [defining.map(({ at }) => at), uses((heads) => heads.some((head) => DOCUMENTING.test(head)))];
}

export function formsIn(nodes: Node[], around: string[] = []): Form[] {
  return nodes.flatMap((node) => {
    if (node.type !== 'form') return [];
    const head = node.items[0]?.type === 'symbol' ? node.items[0].value : '';
    return [{ at: node.at, head, items: node.items, around }, ...formsIn(node.items, [...around, head])];
  });
}

function wordsOf(node: Node, inText: boolean): { value: string; at: number }[] {
  if (node.type === 'symbol') return [node];
  if (node.type !== 'text' || !inText) return [];
  return [...node.value.matchAll(WORD)].map((match) => ({ value: match[0], at: node.at + match.index }));
}

/** A form's arguments, without its keywords and their values. */
function positional([, ...items]: Node[]): Node[] {
  const isKeyword = (node: Node | undefined): boolean =>
    node?.type === 'symbol' && node.value.startsWith('#:');
  return items.filter((item, index) => !isKeyword(item) && !isKeyword(items[index - 1]));
}

function firstNameOf(items: Node[]): string | undefined {
  let [node] = positional(items);
  while (node?.type === 'form') node = node.items[0];
  return node?.value;
}

function valueOf(items: Node[], keyword: string): Node | undefined {
  return items.find((_, index) => isSymbol(items[index - 1], keyword));
}

function stringsIn(node: Node | undefined): string[] {
  return node?.type === 'form' ? node.items.flatMap(stringsIn) : node?.type === 'string' ? [node.value] : [];
}

function argumentOf(items: Node[], keyword: string): string | undefined {
  const value = valueOf(items, keyword);
  return value?.type === 'string' ? value.value : undefined;
}

function textOf(items: Node[]): string {
  return positional(items)
    .map((item) => (item.type === 'form' ? textOf(item.items) : item.value))
    .join('');
}

const isSymbol = (node: Node | undefined, name: string): boolean =>
  node?.type === 'symbol' && node.value === name;
const lettersOf = (text: string): string => text.replace(/[^a-z\d]/gi, '') || text;
/** Scribble takes no notice of a term's case, or of a plural. */
const asTerm = (text: string): string =>
  text
    .toLowerCase()
    .replace(/ies$/, 'y')
    .replace(/s+$/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
