// What the repository's own GitHub Actions workflows say about how it is tested.
import { isScalar, parseDocument, visit, type Document, type Scalar } from 'yaml';
import { listOf, tableOf, type Table } from './matrix.ts';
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

export interface Job {
  file: string;
  workflow: Table;
  job: Table;
  steps: Table[];
}

/** Each `raco test` that a workflow runs. */
export function racoTestsIn(tree: Tree): RacoTest[] {
  return workflowsIn(tree).flatMap(([file, document]) =>
    commandsIn(document)
      .flatMap(({ value }) => [...scriptOf(value).matchAll(RACO_TEST)])
      .map(([, flags = '']) => ({ file, onlySubmodules: ONLY_SUBMODULES.test(flags) })),
  );
}

export const runsRacoTest = ({ run }: Table): boolean => scriptOf(run).search(RACO_TEST) >= 0;

/** A step's `run`, without comments and with continued lines joined. */
export const scriptOf = (run: unknown): string =>
  typeof run === 'string' ? run.replace(/(^|\s)#.*/g, '$1').replace(/\\\r?\n/g, ' ') : '';

export function existingJobs(tree: Tree): Job[] {
  return workflowsIn(tree).flatMap(([file, document]) => {
    const workflow = contentOf(document);
    const jobs = Object.values(tableOf(workflow.jobs)).map(tableOf);
    return jobs.map((job) => ({ file, workflow, job, steps: listOf(job.steps).map(tableOf) }));
  });
}

/** Every scalar is read as text, so that version 8.10 does not become 8.1. */
function workflowsIn(tree: Tree): [file: string, document: Document][] {
  const names = tree.children(WORKFLOW_FOLDER).filter((name) => /\.ya?ml$/.test(name));
  const files = names.sort().map((name) => `${WORKFLOW_FOLDER}/${name}`);
  return files.map((file) => [file, parseDocument(tree.read(file, 'utf-8') ?? '', { schema: 'failsafe' })]);
}

/** GitHub runs no job of a workflow that it cannot read. */
function contentOf(document: Document): Table {
  try {
    return document.errors.length > 0 ? {} : tableOf(document.toJS());
  } catch {
    // An alias has no anchor.
    return {};
  }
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
