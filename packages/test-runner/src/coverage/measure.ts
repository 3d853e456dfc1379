// Puts together the probes that instrument.rkt has described in bytecode, and those that the tests have set.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { closure, type Project, type Workspace } from '@plt/collection-graph';
import type { Runnable } from '@plt/collection-setup';
import { warning, type CoverageEvent } from '@plt/event-stream';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { decodeUtf8 } from '@plt/sexp';
import { sha1 } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { InfoFields } from '../info-fields.ts';
import type { Hits, TestResult } from '../result.ts';
import { charactersOf, distinct, type Coverage, type FileCoverage, type Range } from './coverage.ts';
import { isOwn } from './plain-bytecode.ts';
import { reportCoverage, type ReportOptions } from './report.ts';
import { savedText } from './saved.ts';

/** instrument.rkt says what these hold. */
interface Probes {
  code: number[];
  points: Record<string, Record<string, number[]>>;
  compiling: Hits;
}

const MARK = '\n;plt-coverage ';

/** The coverage of some projects by one run of tests. */
export class Measurement {
  readonly projects: Project[];
  #coverage: Coverage = new Map();
  readonly #warnings: string[] = [];
  readonly #session: Session;
  readonly #workspace: Workspace;
  readonly #fields: InfoFields;

  /** Of the `projects`, only the workspace's own are measured. */
  constructor(session: Session, projects: Project[]) {
    const { workspace, env } = session;
    this.#session = session;
    this.projects = projects.filter(isOwn);
    this.#workspace = workspace;
    this.#fields = new InfoFields(workspace, env);
  }

  /** All that setup would compile. They are instrumented even if no test loads them, to learn what they hold. */
  get modules(): string[] {
    return this.projects.flatMap(({ modules }) => modules);
  }

  take(runnable: Runnable, results: TestResult[]): void {
    const { tree } = this.#workspace;
    const { modules } = this;
    const reached = closure([...modules, ...results.map(({ test }) => test.file)], runnable.importsOf);
    const described = new Map([...reached].map((file) => [file, probesOf(runnable, file)]));
    const coverage: Coverage = new Map();
    const wanted = new Set(modules);
    for (const [file, probes] of [...described].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const owner = this.#workspace.ownerOf(file)?.name;
      if (!this.projects.some(({ name }) => name === owner) || !tree.has(file) || !this.#counts(file))
        continue;
      const source = decodeUtf8(tree.read(file));
      if (probes) coverage.set(file, { source, code: rangesIn(probes.code), points: [] });
      else if (wanted.has(file)) {
        const [cause] = (runnable.failures.get(file) ?? '').split('\n');
        this.#warnings.push(`${file} counts as uncovered, since it could not be instrumented: ${cause}`);
        coverage.set(file, allUncovered(source));
      }
    }

    const hits = hitsOf(results, described);
    const fileNamed = (name: string): FileCoverage | undefined => {
      const fitting = name.startsWith('.../')
        ? [...coverage.keys()].filter((file) => `/${file}`.endsWith(name.slice(3)))
        : [name];
      return fitting.length === 1 ? coverage.get(fitting[0] ?? '') : undefined;
    };
    for (const probes of described.values())
      for (const [part, byFile] of Object.entries(probes?.points ?? {}))
        for (const [name, numbers] of Object.entries(byFile)) {
          const [points, set] = [fileNamed(name)?.points, hits.get(part)];
          for (let index = 0; points && index < numbers.length; index += 3)
            points.push([
              numbers[index] ?? 0,
              numbers[index + 1] ?? 0,
              set?.has(numbers[index + 2] ?? 0) ?? false,
            ]);
        }
    for (const each of coverage.values()) each.points = distinct(each.points);
    this.#coverage = coverage;
  }

  get digest(): string {
    return sha1(savedText(this.#coverage));
  }

  /** Call it after `take`. */
  report(options: ReportOptions): CoverageEvent {
    const event = reportCoverage(this.#session, this.#coverage, options);
    const warnings = [...this.#fields.warnings, ...this.#warnings].map((text) => warning(text));
    return { ...event, messages: [...warnings, ...event.messages] };
  }

  #counts(file: string): boolean {
    const isCode = !file.endsWith('.scrbl') && !INFO_FILE_NAMES.some((name) => name === posix.basename(file));
    return isCode && !this.#fields.covers('cover-omit-paths', file);
  }
}

function probesOf({ inputs, bytecodeOf }: Runnable, file: string): Probes | undefined {
  const path = bytecodeOf(file);
  const bytecode = path === undefined ? undefined : readFileSync(inputs.hashes.absolute(path));
  const start = bytecode?.lastIndexOf(MARK) ?? -1;
  return bytecode && start >= 0
    ? (JSON.parse(bytecode.toString('utf8', start + MARK.length)) as Probes)
    : undefined;
}

/** The macros that ran to compile a module count only if a test has loaded that module. */
function hitsOf(results: TestResult[], described: Map<string, Probes | undefined>): Map<string, Set<number>> {
  const all = new Map<string, Set<number>>();
  const loaded = new Set<string>();
  const add = (hits: Hits = {}): void => {
    for (const [part, flags] of Object.entries(hits)) {
      const set = all.get(part) ?? new Set();
      for (let probe = flags.indexOf('1'); probe >= 0; probe = flags.indexOf('1', probe + 1)) set.add(probe);
      all.set(part, set);
      loaded.add(part.slice(0, part.lastIndexOf('#')));
    }
  };
  for (const { hits } of results) add(hits);
  for (const file of loaded) add(described.get(file)?.compiling);
  return all;
}

function rangesIn(numbers: number[]): Range[] {
  return numbers.flatMap((start, index): Range[] =>
    index % 2 === 0 ? [[start, numbers[index + 1] ?? 0]] : [],
  );
}

function allUncovered(source: string): FileCoverage {
  const { length } = charactersOf(source);
  return { source, code: [[1, length]], points: [[1, length, false]] };
}
