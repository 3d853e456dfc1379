import { type Datum, type DatumOf, itemsOf, splitPair } from '@plt/sexp';
import { excerpt, Fault } from './source.ts';

/** What an info file can learn of the world outside it. */
export interface Surroundings {
  getenv(name: string): string | undefined;
  collectionPath(collection: string[]): string | undefined;
}

export interface Procedure {
  type: 'procedure';
  name: string;
  arity: readonly [least: number, most: number];
  run(call: Call): Datum;
}

export type Primitives = Record<string, Pick<Procedure, 'arity' | 'run'>>;
export type Value = Datum | Procedure;

/** One call of a procedure, with checked access to its arguments. */
export class Call {
  readonly surroundings: Surroundings;
  readonly #name: string;
  readonly #values: Value[];

  private constructor(name: string, values: Value[], surroundings: Surroundings) {
    this.#name = name;
    this.#values = values;
    this.surroundings = surroundings;
  }

  static apply(procedure: Value, values: Value[], surroundings: Surroundings): Datum {
    if (procedure.type !== 'procedure') {
      throw new Fault(
        `${excerpt(procedure)} is not a procedure`,
        undefined,
        "to write a list, quote it: '(...)",
      );
    }
    const [least, most] = procedure.arity;
    if (values.length < least || values.length > most) {
      const expected =
        least === most ? least : most === Infinity ? `at least ${least}` : `${least} or ${most}`;
      const noun = String(expected).endsWith('1') ? 'argument' : 'arguments';
      throw new Fault(`\`${procedure.name}\` takes ${expected} ${noun}, but was given ${values.length}`);
    }
    return procedure.run(new Call(procedure.name, values, surroundings));
  }

  get count(): number {
    return this.#values.length;
  }

  /** Applies an accessor to the index of every argument. */
  each<Result>(access: (index: number) => Result): Result[] {
    return this.#values.map((_, index) => access(index));
  }

  value(index: number): Value {
    return this.#values[index] ?? this.refuse(index, 'a value for each key');
  }

  datum(index: number): Datum {
    const value = this.value(index);
    return value.type === 'procedure' ? this.refuse(index, 'data') : value;
  }

  list(index: number): Datum[] {
    return itemsOf(this.datum(index)) ?? this.refuse(index, 'a list');
  }

  pair(index: number): [Datum, Datum] {
    return splitPair(this.datum(index)) ?? this.refuse(index, 'a pair');
  }

  of<Type extends 'string' | 'path' | 'hash'>(type: Type, index: number): DatumOf<Type> {
    const datum = this.datum(index);
    return datum.type === type ? (datum as DatumOf<Type>) : this.refuse(index, `a ${type}`);
  }

  refuse(index: number, expected: string): never {
    const value = this.#values[index];
    const given = !value
      ? 'none'
      : value.type === 'procedure'
        ? `the procedure \`${value.name}\``
        : excerpt(value);
    throw new Fault(`\`${this.#name}\` expects ${expected}, but was given ${given}`);
  }
}
