// What the repository's own GitHub Actions workflows say about how it is tested.
import { isScalar, parseDocument, visit, type Document, type Scalar } from 'yaml';
import type { Tree } from './tree.ts';

export const WORKFLOW_FOLDER = '.github/workflows';

export interface RacoTest {
  file: string;
  /** It has `-x`. */
  onlySubmodules: boolean;
}

const RACO_TEST = /\braco(?:\.exe)?["']?\s+test\b([^\n;&|]*)/g;
/** Racket takes several one-letter flags in one word, as in `-xp`. */
const ONLY_SUBMODULES = /(?:^|\s)(?:--no-run-if-absent|-[a-zA-Z]*x[a-zA-Z]*)(?!\S)/;

/** Each `raco test` that a workflow runs. */
export function racoTestsIn(tree: Tree): RacoTest[] {
  const names = tree.children(WORKFLOW_FOLDER).filter((name) => /\.ya?ml$/.test(name));
  return names.sort().flatMap((name) => {
    const file = `${WORKFLOW_FOLDER}/${name}`;
    return commandsIn(parseDocument(tree.read(file, 'utf-8') ?? ''))
      .map(({ value }) => value.replace(/(^|\s)#.*/g, '$1').replace(/\\\r?\n/g, ' '))
      .flatMap((script) => [...script.matchAll(RACO_TEST)])
      .map(([, flags = '']) => ({ file, onlySubmodules: ONLY_SUBMODULES.test(flags) }));
  });
}

/** The value of each `run`. */
export function commandsIn(document: Document): Scalar<string>[] {
  const commands: Scalar<string>[] = [];
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && key.value === 'run' && isScalar(value) && typeof value.value === 'string')
        commands.push(value as Scalar<string>);
    },
  });
  return commands;
}
