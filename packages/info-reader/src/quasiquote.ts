import { type Datum, itemsOf, list, prepend, symbolName } from '@plt/sexp';
import { excerpt, Fault } from './source.ts';

const LEVEL_CHANGES = new Map([
  ['quasiquote', 1],
  ['unquote', -1],
  ['unquote-splicing', -1],
]);

type Evaluate = (expression: Datum) => Datum;

/** Fills in a template. `level` counts the quasiquotes around it beyond the first. */
export function quasiquote(template: Datum, evaluate: Evaluate, level = 0): Datum {
  switch (template.type) {
    case 'list':
      return fillList(template.items, template.tail, evaluate, level);
    case 'vector':
      return { ...template, items: fillItems(template.items, evaluate, level) };
    case 'prefab':
      return { ...template, fields: fillItems(template.fields, evaluate, level) };
    case 'box':
      return { ...template, content: quasiquote(template.content, evaluate, level) };
    case 'hash':
      return {
        ...template,
        entries: template.entries.map(([key, value]) => [key, quasiquote(value, evaluate, level)]),
      };
    default:
      return template;
  }
}

function fillList(items: Datum[], tail: Datum | undefined, evaluate: Evaluate, level: number): Datum {
  // `(a . ,b)` reads as `(a unquote b)`, so a mark counts wherever it stands.
  const markIndex = items.findIndex((item, index) => {
    const name = symbolName(item) ?? '';
    return LEVEL_CHANGES.has(name) && (name !== 'quasiquote' || index === items.length - 2);
  });
  const mark = items[markIndex];
  if (mark) {
    const name = symbolName(mark) ?? '';
    const operand = items[markIndex + 1];
    if (!operand || tail || markIndex !== items.length - 2)
      throw new Fault(`\`${name}\` takes one value`, mark.at);
    const inner = level + (LEVEL_CHANGES.get(name) ?? 0);
    if (inner < 0 && name !== 'unquote') throw new Fault('`,@` is allowed only inside a list', mark.at);
    const rest =
      inner < 0 ? evaluate(operand) : prepend([mark], fillList([operand], undefined, evaluate, inner));
    return prepend(fillItems(items.slice(0, markIndex), evaluate, level), rest);
  }
  // As the last argument of `append`, a final splice need not be a list.
  const last = tail ? undefined : spliced(items.at(-1), level);
  if (last) return prepend(fillItems(items.slice(0, -1), evaluate, level), evaluate(last));
  return prepend(fillItems(items, evaluate, level), tail ? quasiquote(tail, evaluate, level) : list([]));
}

function fillItems(items: Datum[], evaluate: Evaluate, level: number): Datum[] {
  return items.flatMap((item) => {
    const expression = spliced(item, level);
    if (!expression) return [quasiquote(item, evaluate, level)];
    const value = evaluate(expression);
    const values = itemsOf(value);
    if (!values) throw new Fault(`\`,@\` expects a list, but was given ${excerpt(value)}`, item.at);
    return values;
  });
}

function spliced(item: Datum | undefined, level: number): Datum | undefined {
  const parts = level === 0 ? itemsOf(item) : undefined;
  return parts?.length === 2 && symbolName(parts[0]) === 'unquote-splicing' ? parts[1] : undefined;
}
