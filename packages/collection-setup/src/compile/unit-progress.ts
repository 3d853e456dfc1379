import { writeIfChanged } from '@plt/atomic-file';
import { closure, type Project, type Unit } from '@plt/collection-graph';
import { describeCompiling, failure, printed, warning, type StepEvent } from '@plt/event-stream';
import { join } from '@plt/system';
import { digestFile, withDependents } from '@plt/workspace-session';
import type { Building } from './building.ts';
import type { Compilation } from './compilation.ts';
import { digestOf } from './digest.ts';
import { warningsAbout } from './explain.ts';
import type { Freshness } from './freshness.ts';

export interface CompileRequest {
  /** Closed under dependencies, which come first. */
  units: Unit[];
  /** Projects for which an earlier step has failed. */
  blocked: ReadonlySet<string>;
  failFast?: boolean;
  /** Other tasks may be writing other projects' outputs, which must then be left alone. */
  amongTasks?: boolean;
  building?: Building;
}

/** Turns modules' outcomes into one result for each project, once its unit and all beneath it are done. */
export class UnitProgress {
  /** The modules to compile: those of the units that nothing stands in the way of. */
  readonly modules = new Set<string>();
  readonly digests = new Map<Unit, string>();
  readonly #freshness: Freshness;
  readonly #compilation: Compilation;
  readonly #request: CompileRequest;
  readonly #done: (result: StepEvent) => void;
  /** For each unit not yet reported, the modules and units that it still waits for. */
  readonly #waiting = new Map<Unit, Set<string | Unit>>();
  readonly #waiters = new Map<string | Unit, Unit[]>();

  constructor(
    freshness: Freshness,
    compilation: Compilation,
    request: CompileRequest,
    done: (result: StepEvent) => void,
  ) {
    this.#freshness = freshness;
    this.#compilation = compilation;
    this.#request = request;
    this.#done = done;
    const projects = request.units.flatMap((unit) => unit.projects);
    const broken = projects.flatMap(({ name, errors }) => (errors.length > 0 ? name : []));
    const blocked = withDependents(freshness.inputs.workspace, [...request.blocked, ...broken]);
    for (const { name, modules } of projects)
      if (!blocked.has(name)) for (const file of modules) this.modules.add(file);
  }

  start(stale: string[]): void {
    const pending = new Set(stale);
    for (const unit of this.#request.units) {
      const modules = unit.projects.flatMap((project) => project.modules.filter((file) => pending.has(file)));
      const awaited = new Set([...modules, ...unit.dependencies]);
      this.#waiting.set(unit, awaited);
      for (const each of awaited)
        this.#waiters
          .set(each, this.#waiters.get(each) ?? [])
          .get(each)
          ?.push(unit);
    }
    for (const unit of this.#request.units)
      if (this.#waiting.get(unit)?.size === 0) this.#release(this.#report(unit));
  }

  settled(file: string): void {
    this.#release(file);
    if (this.#request.failFast && this.#compilation.failures.has(file) && this.modules.has(file))
      this.#compilation.stop();
  }

  /** Reports the units that `failFast` has cut short. */
  finish(): void {
    for (const unit of [...this.#waiting.keys()]) this.#report(unit);
  }

  #release(first: string | Unit): void {
    const done = [first];
    for (const each of done) {
      for (const unit of this.#waiters.get(each) ?? []) {
        const awaited = this.#waiting.get(unit);
        if (awaited?.delete(each) && awaited.size === 0) done.push(this.#report(unit));
      }
    }
  }

  #report(unit: Unit): Unit {
    const { blocked } = this.#request;
    const { records, inputs, stamps } = this.#freshness;
    this.#waiting.delete(unit);
    const ready =
      unit.dependencies.every((each) => this.digests.has(each)) &&
      !unit.projects.some(({ name }) => blocked.has(name));
    const errors = new Map(unit.projects.map((project) => [project, this.#errorsOf(project, ready)]));
    const sound =
      ready &&
      unit.projects.every(
        (project) => project.errors.length === 0 && project.modules.every((file) => stamps.has(file)),
      );
    if (sound) {
      this.digests.set(unit, digestOf(this.#freshness, unit, this.digests));
      writeIfChanged(join(inputs.workspace.root, digestFile(unit.name)), `${this.digests.get(unit)}\n`);
    }
    records.save();
    for (const [project, messages] of errors) this.#done(this.#resultOf(project, sound, messages));
    return unit;
  }

  #resultOf(project: Project, sound: boolean, errors: string[]): StepEvent {
    const { records } = this.#freshness;
    const own = records.filesOf(project).sort();
    const compiled = own.filter((file) => this.#compilation.compiled.has(file));
    const reused = own.filter((file) => this.#compilation.reused.has(file));
    const about = project.locked ? 'dependency' : undefined;
    const remarks = compiled.flatMap((file) => [
      ...printed(this.#compilation.compiled.get(file)?.trimEnd() ?? ''),
      ...warningsAbout(file, records.get(file)).map((text) => warning(text, about)),
    ]);
    return {
      type: 'step',
      project: project.name,
      step: 'compile',
      status: sound ? 'success' : errors.length > 0 ? 'failure' : 'skipped',
      summary:
        compiled.length + reused.length > 0 ? describeCompiling(compiled.length, reused.length) : undefined,
      messages: [...remarks, ...errors.map(failure)],
      compiled,
      reused,
    };
  }

  /** Each fault once, however many modules it has stopped. A fault in another project is that project's to tell. */
  #errorsOf(project: Project, ready: boolean): string[] {
    const { failures } = this.#compilation;
    const { workspace } = this.#freshness.inputs;
    const roots = closure(project.modules, (file) => [failures.get(file)?.cause ?? []].flat());
    const toldElsewhere = (file: string): boolean => {
      const owner = workspace.ownerOf(file);
      return (
        owner !== project &&
        this.modules.has(file) &&
        (!ready || workspace.unitOf(project).projects.includes(owner ?? project))
      );
    };
    const messages = [...roots]
      .filter((file) => !toldElsewhere(file))
      .flatMap((file) => failures.get(file)?.message ?? []);
    return [...project.errors.map(({ message }) => message), ...new Set(messages)];
  }
}
