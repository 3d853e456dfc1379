// `raco test` loads the source of a module that setup omits, and a test can tell: compile-time code runs in its process,
// and syntax objects keep all their properties. So the bytecode that we make for such a module only gives it a stamp.
// Manuals are the exception, since `raco setup` compiles them.
import { closure } from '@plt/collection-graph';
import { OMITTED_FOLDER, type ReadyModules } from '@plt/collection-setup';
import { manualFiles } from '@plt/manual-renderer';
import { boolean, bytes, list, string, symbol, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import type { Test } from './result.ts';
import { modeOf } from './settings.ts';

export class OmittedModules {
  readonly #modules: ReadyModules;
  readonly #manuals: Set<string>;

  constructor(modules: ReadyModules) {
    this.#modules = modules;
    this.#manuals = manualFiles(modules.inputs.workspace);
  }

  /** The folder in which the test's process is to look for more bytecode, or #f. */
  rootFor(test: Test): Datum {
    return this.#isManual(test) ? bytes(this.#absolute(OMITTED_FOLDER)) : boolean(false);
  }

  /** What preload.rkt can declare for the test: the file itself, or else what the scan expects its source to load. */
  toPreload(test: Test): Datum {
    const { modules } = this.#modules.inputs.workspace;
    const isOmitted = (file: string): boolean =>
      this.#modules.bytecodeOf(file)?.includes(OMITTED_FOLDER) ?? false;
    if (modeOf(test.settings) || this.#isManual(test) || !isOmitted(test.file))
      return list([symbol('compiled'), bytes(this.#absolute(test.file)), this.rootFor(test)]);

    const importsOf = (file: string): string[] => this.#modules.importsOf(file);
    const files = [...closure([test.file], (file) => (isOmitted(file) ? importsOf(file) : []))];
    const libraries = files
      .filter(isOmitted)
      .flatMap((file) => modules.get(file)?.links ?? [])
      .flatMap(({ kind, role, path, to }) => (kind === 'lib' && role === 'import' && !to ? path : []));
    return list([
      symbol('imports'),
      ...[...new Set(libraries)].map(string),
      ...files.filter((file) => !isOmitted(file)).map((file) => bytes(this.#absolute(file))),
    ]);
  }

  #isManual({ file, settings }: Test): boolean {
    return !modeOf(settings) && this.#manuals.has(file);
  }

  #absolute(path: string): string {
    return join(this.#modules.inputs.workspace.root, path);
  }
}
