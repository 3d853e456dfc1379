import { type Datum, type DatumOf, type Extent, MAX_DEPTH, measure, symbolName } from '@plt/sexp';
import { Call, type Surroundings, type Value } from './call.ts';
import { DATA_PRIMITIVES } from './data-primitives.ts';
import type { Definition } from './definition.ts';
import { quasiquote } from './quasiquote.ts';
import { excerpt, Fault } from './source.ts';
import { SYSTEM_PRIMITIVES } from './system-primitives.ts';

// The language has no loops, so only references can make values outgrow the file.
const MAX_REFERENCED = 2_000_000;

/** Evaluates the definitions of one info file, in their order. */
export class Evaluator {
  readonly #surroundings: Surroundings;
  // A name without a value is defined further down.
  readonly #variables = new Map<string, Value | Fault | undefined>();
  readonly #extents = new WeakMap<Datum, Extent>();
  #referenced = 0;

  constructor(definitions: Definition[], surroundings: Surroundings) {
    this.#surroundings = surroundings;
    for (const { name, role } of definitions) if (role === 'both') this.#variables.set(name, undefined);
  }

  /** The definition's value as a field, or why it has none. */
  define({ name, expression, role, at }: Definition): Datum | Fault {
    let result: Value | Fault;
    try {
      result = this.#evaluate(expression);
      if (result.type !== 'procedure' && measure(result, this.#extents).depth > MAX_DEPTH) {
        result = new Fault(`values are nested more than ${MAX_DEPTH} deep`, at);
      }
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      result = error;
    }
    if (role !== 'field') this.#variables.set(name, result);
    if (result instanceof Fault || result.type !== 'procedure') return result;
    return new Fault(`\`${name}\` is a procedure, not data`, at);
  }

  #evaluate(expression: Datum): Value {
    try {
      if (expression.type === 'symbol') return this.#lookUp(expression.name);
      if (expression.type === 'list') return this.#form(expression);
      if (expression.type === 'keyword') throw new Fault(`the keyword ${excerpt(expression)} must be quoted`);
      return expression;
    } catch (error) {
      // The innermost expression gives the position.
      if (error instanceof Fault) error.at ??= expression.at;
      throw error;
    }
  }

  #lookUp(name: string): Value {
    if (!this.#variables.has(name)) return primitive(name);
    const value = this.#variables.get(name);
    if (!value) throw new Fault(`\`${name}\` is used before its definition`);
    if (value instanceof Fault) throw value;
    const referenced =
      this.#referenced + (value.type === 'procedure' ? 0 : measure(value, this.#extents).size);
    if (referenced > MAX_REFERENCED) throw new Fault('repeated values grow too large to evaluate');
    this.#referenced = referenced;
    return value;
  }

  #form({ items, tail }: DatumOf<'list'>): Value {
    const [head, ...operands] = items;
    const name = symbolName(head);
    const keyword = name !== undefined && this.#variables.has(name) ? undefined : name;
    if (keyword === '#%datum')
      return tail && operands.length === 0 ? tail : { type: 'list', items: operands, tail };
    if (keyword === '#%top' && tail?.type === 'symbol' && operands.length === 0) return this.#evaluate(tail);
    if (tail) throw new Fault('a dotted list must be quoted');
    const [first, second, third] = operands;
    switch (keyword) {
      case 'quote':
      case 'quasiquote':
        if (!first || second) throw new Fault(`\`${keyword}\` takes one value`);
        return keyword === 'quote' ? first : quasiquote(first, (part) => this.#datum(part));
      case 'if': {
        if (!first || !second || !third || operands.length > 3) {
          throw new Fault('`if` takes a test, a value for true and a value for false');
        }
        const test = this.#evaluate(first);
        return this.#evaluate(test.type === 'boolean' && !test.value ? third : second);
      }
      default:
        return this.#apply(keyword === '#%app' ? operands : items);
    }
  }

  #apply(expressions: Datum[]): Datum {
    const [procedure, ...values] = expressions.map((expression) => this.#evaluate(expression));
    if (!procedure) throw new Fault('`()` is not an expression', undefined, "write '() for the empty list");
    return Call.apply(procedure, values, this.#surroundings);
  }

  #datum(expression: Datum): Datum {
    const value = this.#evaluate(expression);
    if (value.type === 'procedure')
      throw new Fault(`\`${value.name}\` is a procedure, not data`, expression.at);
    return value;
  }
}

function primitive(name: string): Value {
  const found = [DATA_PRIMITIVES, SYSTEM_PRIMITIVES].find((table) => Object.hasOwn(table, name))?.[name];
  if (found) return { type: 'procedure', name, ...found };
  const hint =
    name === 'string-constant'
      ? 'Racket no longer allows string constants here: write the text as a string'
      : 'an info file has only quoted data, earlier fields, `if` and a few list, string, hash and path procedures';
  throw new Fault(`\`${name}\` is not defined in the info language`, undefined, hint);
}
