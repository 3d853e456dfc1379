// Reads the Racket collection, and links a program's modules to each other.
//
// A module that Racket knows by its path would show in the user's stack traces, and to our own observation. So each is
// declared under the name 'plt-NAME, and the paths by which the others require it are replaced with that name.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { COLLECTION } from '@plt/racket-programs';

export interface Module {
  /** From the collection's folder, without `.rkt`. */
  path: string;
  /** Its source, with names in place of the paths. */
  text: string;
  imports: Module[];
  /** The paths that it gives to `our-module`. It may have those declared later. */
  named: string[];
}

/** A `require` at the start of a line, with the lines that are indented beneath it; or a use of `our-module`. */
const REFERRING_FORM = /^\(require\s.*(?:\r?\n[ \t].*)*|\(our-module "[^"]*"\)/gm;

const known = new Map<string, Module>();

export function moduleAt(path: string): Module {
  const module = known.get(path) ?? link(path);
  known.set(path, module);
  return module;
}

/** Racket cannot open a file of a package that is kept in a zip, as Yarn keeps them. Node can. */
function link(path: string): Module {
  const imports: Module[] = [];
  const named: string[] = [];
  const text = readFileSync(new URL(`${path}.rkt`, COLLECTION), 'utf8').replace(REFERRING_FORM, (form) =>
    form.replace(/"([^"]+)\.rkt"/g, (_, relative: string) => {
      const other = posix.join(posix.dirname(path), relative);
      if (form.startsWith('(require')) imports.push(moduleAt(other));
      else named.push(other);
      return `'plt-${posix.basename(other)}`;
    }),
  );
  return { path, text, imports, named };
}

/** These modules and all that they require, each after its imports. */
function withImports(modules: Module[], found = new Set<Module>()): Module[] {
  for (const module of modules.filter((each) => !found.has(each))) {
    withImports(module.imports, found);
    found.add(module);
  }
  return [...found];
}

/** The modules of a program: those that it starts with, and those that it may have declared later. */
export function modulesOf(program: string): { atStart: Module[]; onDemand: Module[] } {
  const atStart = withImports([moduleAt(program)]);
  const named = withImports(atStart.flatMap((module) => module.named.map(moduleAt)));
  return { atStart, onDemand: named.filter((module) => !atStart.includes(module)) };
}

/** How Racket runs a program where there is no workspace to keep its bytecode in: it compiles what it reads first. */
export function fromSource(program: string): { args: string[]; input: string } {
  const forms = modulesOf(program).atStart.map(({ path, text }) =>
    text.replace(/^#lang (\S+)([^]*)/, `(module plt-${posix.basename(path)} $1 $2)\n`),
  );
  const start = `${'(eval (read)) '.repeat(forms.length)}(#%require 'plt-${posix.basename(program)})`;
  return { args: ['-I', 'racket/kernel/init', '-e', start], input: forms.join('') };
}
