// The value that each kind of input has now.
import type { Environment, Stamp } from '@plt/racket-bridge';
import { delimiter, isAbsolute, join } from '@plt/system';
import { sha1, STATE_FOLDER } from '@plt/workspace-files';
import { inputOf, nameOf, type Input, type InputTable } from './input.ts';
import { Places } from './places.ts';
import { orderValue } from './time-order.ts';
import { significantPart, variablesOf } from './variables.ts';
import type { Modules, Checkout } from './checkout.ts';

/** Another tool has compiled the module, and nothing says against what. */
export const UNKNOWN_BYTECODE = 'unknown bytecode';
/** Holds the value of `checkout:run`. */
export const RUN_FILE = `${STATE_FOLDER}/run`;

/** The value of an input that is about a compiled module. Where the stamp lacks that part, more of the module counts. */
export function valueInStamp(stamp: Omit<Stamp, 'time'>, kind: Input['kind']): string {
  if (kind === 'module') return stamp.hash;
  const part = kind === 'interface' ? stamp.interface : kind === 'code' ? stamp.own : undefined;
  return part ?? stamp.ofImport ?? stamp.hash;
}

export class CurrentInputs {
  readonly checkout: Checkout;
  readonly modules: Modules;
  /** As Racket has it. */
  readonly env: Environment;
  #places: Places | undefined;

  constructor(checkout: Checkout, modules: Modules, env: Environment) {
    this.checkout = checkout;
    this.modules = modules;
    this.env = checkout.racket.environmentOf(env);
  }

  get places(): Places {
    return (this.#places ??= Places.of(this.checkout, this.env));
  }

  /** Windows takes no notice of case in a variable's name. */
  variable(name: string): string | undefined {
    const isSame = (other: string): boolean => other.toUpperCase() === name.toUpperCase();
    const known = this.checkout.platform === 'win32' ? (Object.keys(this.env).find(isSame) ?? name) : name;
    return Object.hasOwn(this.env, known) ? this.env[known] : undefined;
  }

  get searchPath(): string[] {
    return (this.variable('PATH') ?? '').split(delimiter);
  }

  valueOf(input: Input): string {
    const { root, disk, racket } = this.checkout;
    const { kind, subject } = input;
    switch (kind) {
      case 'file':
      case 'list':
      case 'kind':
      case 'size':
      case 'mode':
      case 'time':
      case 'link':
      case 'tree':
        return disk.valueOf(kind, this.#pathOf(subject));
      case 'variable': {
        const value = this.variable(subject);
        return value === undefined ? '' : this.#hash(`${subject}=${significantPart(this, subject, value)}`);
      }
      case 'environment': {
        if (subject === 'program' || subject === 'library')
          return this.#hash(variablesOf(this, subject).flat().join('\0\0'));
        const names = Object.keys(this.env).filter((name) => this.env[name] !== undefined);
        return this.#hash(names.sort().join('\n'));
      }
      case 'program': {
        const files = this.searchPath.map((folder) => join(folder, subject));
        return this.#hash([...new Set(files)].filter((file) => disk.valueOf('kind', file)).join('\n'));
      }
      case 'module':
      case 'import':
      case 'interface':
      case 'code': {
        const stamp = this.modules.stampOf(this.#pathOf(subject));
        return stamp ? valueInStamp(stamp, kind) : this.#uncompiledValue(this.#pathOf(subject));
      }
      case 'collection':
        return sha1(
          JSON.stringify(racket.suppliersOf(subject).map((each) => this.places.subjectsOf(each)[0])),
        );
      case 'package':
        return racket.packageOf(subject);
      case 'order': {
        const subjects = JSON.parse(subject) as string[];
        return orderValue(
          disk,
          subjects.map((each) => ({ subject: each, time: disk.timeOf(this.#pathOf(each)) })),
        );
      }
      case 'machine':
        return subject === 'day' ? new Date().toDateString() : process.umask().toString(8);
      case 'checkout':
        if (subject === 'characters') return [...new Set(root.match(/[^\w./-]/gu))].sort().join('');
        return subject === 'run' ? disk.valueOf('file', RUN_FILE) : sha1(root);
      default:
        return 'unknown';
    }
  }

  tableOf(inputs: Input[]): InputTable {
    return Object.fromEntries(inputs.map((input) => [nameOf(input), this.valueOf(input)]));
  }

  /** The inputs that no longer have the table's values. */
  changedIn(table: InputTable = {}, counts: (input: Input) => boolean = () => true): Input[] {
    return Object.entries(table).flatMap(([name, value]) => {
      const input = inputOf(name);
      return !counts(input) || this.valueOf(input) === value ? [] : input;
    });
  }

  #pathOf(subject: string): string {
    return subject.startsWith('//') ? this.places.pathOf(subject) : subject;
  }

  /** Without bytecode a module is loaded from its source, and then all that this takes is observed. */
  #uncompiledValue(key: string): string {
    const { disk, racket } = this.checkout;
    const file = racket.resolve(key);
    if (file === undefined) return '';
    if (racket.bytecodeOf(file).some((path) => disk.valueOf('kind', path))) return UNKNOWN_BYTECODE;
    return `source ${isAbsolute(file) ? '' : file} ${disk.valueOf('file', file)}`;
  }

  /** Results are shared, and a variable may hold a secret. */
  #hash(text: string): string {
    return sha1(text.replaceAll(this.checkout.root, '\0'));
  }
}
