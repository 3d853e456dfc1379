import { itemsOf, symbolName, type Datum } from '@plt/sexp';

export interface Required {
  modulePath: Datum;
  /** The module runs while its user compiles. */
  forSyntax: boolean;
}

/** Sub-forms that wrap specs: the index of the first, and whether all that follow are specs too. */
const WRAPPERS = new Map<string, [first: number, many: boolean]>([
  ...[
    ...['only-in', 'except-in', 'rename-in', 'only', 'all-except', 'rename', 'contract-in'],
    ...['type-in', 'typed-in'],
  ].map((name): [string, [number, boolean]] => [name, [1, false]]),
  ...['prefix-in', 'prefix', 'prefix-all-except', 'matching-identifiers-in', 'filtered-in'].map(
    (name): [string, [number, boolean]] => [name, [2, false]],
  ),
  ...['combine-in', 'for-syntax', 'for-template', 'for-label', 'subtract-in'].map(
    (name): [string, [number, boolean]] => [name, [1, true]],
  ),
  ...['for-meta', 'only-meta-in', 'just-meta', 'for-space', 'only-space-in', 'just-space'].map(
    (name): [string, [number, boolean]] => [name, [2, true]],
  ),
]);

/** The module paths inside one spec of a `require` form. */
export function requiredBy(spec: Datum, forSyntax = false): Required[] {
  const items = itemsOf(spec) ?? [];
  const head = symbolName(items[0]) ?? '';
  if (head === 'multi-in')
    return multiIn(items.slice(1), spec).map((modulePath) => ({ modulePath, forSyntax }));
  if (head === 'relative-in') return relativeIn(items.slice(1), forSyntax);
  const wrapper = WRAPPERS.get(head);
  if (!wrapper) return [{ modulePath: spec, forSyntax }];
  const [first, many] = wrapper;
  const shifts =
    head === 'for-syntax' || (head === 'for-meta' && items[1]?.type === 'number' && items[1].value > 0);
  return items
    .slice(first, many ? undefined : first + 1)
    .flatMap((inner) => requiredBy(inner, forSyntax || shifts));
}

/** `(multi-in racket (list set))` is `racket/list` and `racket/set`. */
function multiIn(parts: Datum[], form: Datum): Datum[] {
  const choices = parts.map((part) => itemsOf(part) ?? [part]);
  const paths = choices
    .map((options) => options.map((option) => (option.type === 'string' ? option.value : symbolName(option))))
    .reduce<string[]>(
      (prefixes, names) =>
        prefixes.flatMap((prefix) => names.map((name) => `${prefix}/${name}`)).slice(0, 10_000),
      [''],
    )
    .map((path) => path.slice(1));
  return choices[0]?.[0]?.type === 'string'
    ? paths.map((value) => ({ type: 'string', value, at: form.at }))
    : paths.map((name) => ({ type: 'symbol', name, at: form.at }));
}

/** `(relative-in a/b "c.rkt")` is `(lib "a/c.rkt")`. */
function relativeIn([base, ...specs]: Datum[], forSyntax: boolean): Required[] {
  const name = base?.type === 'string' ? base.value : symbolName(base);
  return specs
    .flatMap((spec) => requiredBy(spec, forSyntax))
    .map((required) => {
      const { modulePath } = required;
      if (name === undefined || modulePath.type !== 'string') return required;
      const folder = base?.type === 'symbol' && !name.includes('/') ? `${name}/` : name.replace(/[^/]*$/, '');
      const path: Datum = { ...modulePath, value: folder + modulePath.value };
      const items: Datum[] = [{ type: 'symbol', name: 'lib' }, path];
      return {
        ...required,
        modulePath: base?.type === 'string' ? path : { type: 'list', items, at: path.at },
      };
    });
}
