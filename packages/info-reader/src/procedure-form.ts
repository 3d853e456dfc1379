// Before modules, an info file was `(lambda (request failure) (case request [(name) value] ...))`.
import { type Datum, itemsOf, list, symbol, symbolName } from '@plt/sexp';
import type { Definition } from './definition.ts';

/** The fields that such a procedure answers; undefined if the form has another shape. */
export function procedureDefinitions(form: Datum, request?: string): Definition[] | undefined {
  const [head, subject, ...body] = itemsOf(form) ?? [];
  const only = body.length === 1 ? body[0] : undefined;
  switch (symbolName(head)) {
    case 'lambda':
      return only && procedureDefinitions(only, symbolName(itemsOf(subject)?.[0]));
    case 'let':
    case 'let*': {
      const inner = only && procedureDefinitions(only, request);
      return inner && [...(itemsOf(subject) ?? []).flatMap(variable), ...inner];
    }
    case 'case':
      return request !== undefined && symbolName(subject) === request ? body.flatMap(fields) : undefined;
    default:
      return undefined;
  }
}

function variable(binding: Datum): Definition[] {
  const [target, expression] = itemsOf(binding) ?? [];
  const name = symbolName(target);
  return name !== undefined && expression ? [{ name, expression, at: binding.at, role: 'variable' }] : [];
}

function fields(clause: Datum): Definition[] {
  const { at } = clause;
  const [keys, ...body] = itemsOf(clause) ?? [];
  const expression = (body.length === 1 && body[0]) || { ...list([{ ...symbol('begin'), at }, ...body]), at };
  return (itemsOf(keys) ?? []).flatMap((key) =>
    key.type === 'symbol' ? [{ name: key.name, expression, at, role: 'field' }] : [],
  );
}
