// What a compilation took from other modules, and what its own module offers. See import-uses.rkt and offers.rkt.
import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';
import { fromNative } from '@plt/system';

/** What a compilation took from one module of the workspace, beyond its imports and exports. */
export interface Use {
  /** The module's body ran. */
  body: boolean;
  macros: boolean;
  /** The names that the expander or the optimizer asked about. */
  names: string[];
}

/** Hashes of a module's own bytecode, less its body and its `test` and `main` submodules. */
export interface Offers {
  /** Its imports and exports, and its compile-time code if defining its macros may have an effect. */
  interface: string;
  /** All its code and syntax for compile time. */
  macros: string;
  /** By name: what the optimizer knows of a variable, or that it is a macro. */
  bindings: Record<string, string>;
}

/** By absolute path. Undefined if the compilation may have taken anything. */
export function parseUses(report: Datum | undefined): Map<string, Use> | undefined {
  const entries = itemsOf(report);
  if (!entries) return undefined;
  const uses = new Map<string, Use>();
  for (const [file, what] of entries.map((entry) => itemsOf(entry) ?? [])) {
    const path = fromNative(textOf(file) ?? '');
    const use = uses.get(path) ?? { body: false, macros: false, names: [] };
    uses.set(path, use);
    const kind = symbolName(what);
    if (kind === 'body' || kind === 'macros') use[kind] = true;
    else use.names.push(textOf(what) ?? '');
  }
  return uses;
}

export function parseOffers(report: Datum | undefined): Offers | undefined {
  const [outline, macros, bindings] = itemsOf(report) ?? [];
  const pairs = itemsOf(bindings)?.map((pair) => (itemsOf(pair) ?? []).map((each) => textOf(each) ?? ''));
  return (
    pairs && {
      interface: textOf(outline) ?? '',
      macros: textOf(macros) ?? '',
      bindings: Object.fromEntries(pairs) as Offers['bindings'],
    }
  );
}
