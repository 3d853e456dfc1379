import { existsSync, rmSync } from 'node:fs';
import { describeUncacheable, pathsOf, Places, checkoutOf } from '@plt/action-cache';
import type { Project } from '@plt/collection-graph';
import { failure, statusOf, type ManualEvent, type Message } from '@plt/event-stream';
import { makeRunFolder } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { describeError } from '@plt/user-error';
import { count, isInShard, isLinked, type Session, type Shard, shardOf } from '@plt/workspace-session';
import { refreshDocIndex } from './index-page.ts';
import { linksOf, type ManualLink } from './linked-manuals.ts';
import { INDEX_PAGE, type Manual } from './plan.ts';
import { publishRendered } from './rendered.ts';
import type { Rendering, RenderingOptions } from './rendering.ts';
import { warningsOf } from './warnings.ts';
import { showToEditors, xrefFolder } from './xref-files.ts';
import { mayAskXref, updateXref } from './xref-index.ts';

export interface DocsOptions extends RenderingOptions {
  /** The projects that a warning fails. */
  strict?: ReadonlySet<Project>;
  /** Default: all of a project's manuals. */
  shards?: ReadonlyMap<Project, Shard>;
}

export interface DocsResult {
  success: boolean;
  /** They have been emitted: the faults of its entries, and then one for each manual. */
  events: (Message | ManualEvent)[];
  /** The files and folders that the manuals were seen to read. */
  inputs: string[];
  /** The files that rendering has run, and that have made no check. */
  ranWithoutTests: string[];
  /** To other manuals. */
  links?: ManualLink[];
}

/** Brings the projects' manuals and the index page up to date. Also gives what the manuals themselves wrote. */
export async function renderDocs(
  session: Session,
  projects: Project[],
  options: DocsOptions = {},
): Promise<{ results: DocsResult[]; written: string[] }> {
  const [{ Rendering }, inputs] = await Promise.all([import('./rendering.ts'), session.register()]);
  const staging = makeRunFolder(session.root);
  const rendering = new Rendering(session, inputs, staging, options);
  try {
    const { plans, links, manuals } = rendering.references;
    // Without a manual whose entry is faulty, those that link to it would lack links.
    const errorsOf = (project: Project): string[] =>
      links
        .linkedFrom(project)
        .flatMap((each) => plans.get(each)?.errors.map(({ message }) => message) ?? []);
    const errors = new Map(projects.map((project) => [project, [...new Set(errorsOf(project))]]));
    const wanted = manuals.filter(
      ({ project, source }) =>
        errors.get(project)?.length === 0 && isInShard(source, options.shards?.get(project) ?? shardOf()),
    );
    rendering.expect(wanted);
    const results = await Promise.all(
      projects.map(async (project) => {
        const own = wanted.filter((manual) => manual.project === project);
        const strict = options.strict?.has(project) ?? false;
        const parts = await Promise.all(
          own.map((manual) => renderManual(session, rendering, manual, strict)),
        );
        const faults = (errors.get(project) ?? []).map((text) => failure(fromRoot(session, text)));
        const result: DocsResult = {
          success: faults.length === 0 && parts.every(({ event }) => event.status === 'success'),
          events: [...faults, ...parts.map(({ event }) => event)],
          inputs: parts.flatMap((part) => part.inputs),
          ranWithoutTests: parts.flatMap((part) => part.ranWithoutTests),
          links: parts.flatMap((part) => part.links ?? []),
        };
        result.events.forEach(session.events.emit);
        return result;
      }),
    );
    refreshDocIndex(session);
    // A test has it written when it asks. This is for the programs that the user runs afterwards.
    const { workspace } = inputs;
    const isWhole = wanted.length === manuals.length;
    const isUsed = (): boolean =>
      isLinked(inputs.installation.toolchain, session.root) ||
      existsSync(xrefFolder(inputs)) ||
      mayAskXref(workspace, workspace.modules.keys());
    if (isWhole && !options.signal?.aborted && isUsed()) {
      const { entries } = await updateXref(session, inputs, rendering);
      await showToEditors(session, inputs, entries);
    }
    return { results, written: [...rendering.written] };
  } finally {
    await rendering.close();
    rmSync(staging, { recursive: true, force: true });
  }
}

async function renderManual(
  session: Session,
  rendering: Rendering,
  manual: Manual,
  strict: boolean,
): Promise<Omit<DocsResult, 'success' | 'events'> & { event: ManualEvent }> {
  const eventWith = (messages: Message[]): ManualEvent => ({
    type: 'manual',
    file: manual.source,
    project: manual.project.name,
    status: statusOf(messages),
    milliseconds: rendering.milliseconds.get(manual),
    messages: messages.map((message) => ({ ...message, text: fromRoot(session, message.text) })),
  });
  const folder = `${session.options.outputs.docs}/${manual.name}`;
  try {
    const { pages, files, trace, replay, why } = await rendering.pagesOf(manual);
    const changed = publishRendered(join(session.root, folder), files, pages);
    const shared = await sharedKeys(rendering, manual);
    const inputs = await session.register();
    const { references, exports, remarks } = warningsOf(inputs, manual, pages, shared);
    const counted = references.length + exports.length;
    const failed = strict && counted > 0;
    // A manual that fails stops no other, but one that lacks links for it has not succeeded.
    const faults = pages.unresolved.length > 0 ? rendering.references.faultsNear(manual) : [];
    const warnings = [...references, ...exports, ...remarks].map(({ location, text }): Message => ({
      type: 'warning',
      text,
      location: { ...location, file: fromRoot(session, location.file) },
    }));
    const errors = [
      ...faults.map(
        ([other, { message }]) =>
          `${manual.source} lacks links: it can link to ${other.source}, which fails:\n${message}`,
      ),
      ...(failed ? [`${manual.source} has ${count(counted, 'warning')}, and --strict allows none`] : []),
    ];
    const output = (replay ?? []).map((text): Message => ({ type: 'output', text }));
    return {
      event: {
        ...eventWith([...output, ...warnings, ...errors.map(failure)]),
        page: `${folder}/${INDEX_PAGE}`,
        reused: replay !== undefined,
        changed: changed || !replay,
        unstored: trace.uncacheable && fromRoot(session, describeUncacheable(trace.uncacheable)),
        why: why && fromRoot(session, why),
      },
      inputs: pathsOf(trace.inputs, Places.of(checkoutOf(inputs), session.env), ['file', 'list']),
      ranWithoutTests: pages.ranWithoutTests,
      links: linksOf(inputs, manual, pages, rendering.references.manuals),
    };
  } catch (error) {
    return { event: eventWith([failure(describeError(error))]), inputs: [], ranWithoutTests: [] };
  }
}

const fromRoot = ({ root }: Session, text: string): string => text.replaceAll(`${root}/`, '');

/** The keys that another manual defines too, each with that one's source. */
async function sharedKeys(rendering: Rendering, manual: Manual): Promise<[string, string][]> {
  const own = [...(await rendering.targetsOf(manual)).keys()];
  return (await rendering.references.near(manual)).flatMap(([{ source }, targets]) =>
    own.filter((key) => targets.has(key)).map((key): [string, string] => [key, source]),
  );
}
