import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { readIfPresent } from '@plt/atomic-file';
import type { Project } from '@plt/collection-graph';
import { programArguments } from '@plt/racket-bridge';
import { describeError, UserError } from '@plt/user-error';
import { Reach } from '../../session/reach.ts';
import type { Session } from '../../session/session.ts';
import { readyToRun } from '../ready-to-run.ts';
import { ManualLinks } from './links.ts';
import { INDEX_PAGE, planManuals, type Manual } from './plan.ts';
import { publishRendered } from './rendered.ts';

const SCRIBBLE = 'scribble/manual.rkt';

export interface DocsResult {
  success: boolean;
  messages: string[];
}

/** What render-docs.rkt says of one manual. */
interface Outcome {
  title?: string;
  error?: string;
  output?: string;
}

/** Renders the projects' manuals in one Racket process, which loads each manual once for all that link to it. */
export async function renderDocs(session: Session, projects: Project[]): Promise<Map<Project, DocsResult>> {
  const { workspace } = session;
  const plans = planManuals(workspace);
  const reach = new Reach(workspace);
  const links = new ManualLinks(workspace, plans, reach);
  const manualsOf = (project: Project): Manual[] => plans.get(project)?.manuals ?? [];
  const results = new Map<Project, DocsResult>();
  const linked = new Map<Project, Project[]>();
  for (const project of projects) {
    const others = links.linkedFrom(project);
    // Rendering without a faulty manual would put pages with missing links into the cache.
    const errors = new Set(others.flatMap((each) => plans.get(each)?.errors ?? []));
    if (errors.size === 0) linked.set(project, others);
    else results.set(project, { success: false, messages: [...errors].map(({ message }) => message) });
  }
  const loaded = [...new Set([...linked.values()].flat())];
  await readyToRun(
    session,
    loaded.flatMap((project) => reach.projects(project)),
  );

  const staging = realpathSync(mkdtempSync(join(tmpdir(), 'plt-docs-')));
  try {
    const ending = await runRenderer(session, {
      staging,
      manuals: loaded.flatMap((project) => manualsOf(project).map((each) => request(session, project, each))),
      jobs: [...linked].flatMap(([project, others]) => {
        const links = others.flatMap(manualsOf).map(({ name }) => name);
        return manualsOf(project).map(({ name }) => ({ name, links }));
      }),
    });
    for (const project of linked.keys())
      results.set(project, publish(session, manualsOf(project), staging, ending));
    return results;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function request({ root, options }: Session, project: Project, manual: Manual): object {
  return {
    ...manual,
    source: resolve(root, manual.source),
    directory: join(root, manual.directory),
    // A collects root is a package only to Racket; nobody can install it.
    packaged: !options.collects.includes(project.package.root),
  };
}

/** Returns what to say of a manual that has no outcome. */
async function runRenderer(
  session: Session,
  input: { jobs: object[]; [key: string]: unknown },
): Promise<string> {
  if (input.jobs.length === 0) return '';
  const toolchain = await session.toolchain();
  const { installation, workspace } = await session.inputs();
  if (!(workspace.findLibrary(SCRIBBLE) ?? installation.find(SCRIBBLE)))
    throw new UserError('Scribble is not installed', { hint: 'run `raco pkg install scribble-lib`' });
  const { execa } = await import('execa');
  const args = programArguments(session.root, toolchain, new URL('./render-docs.rkt', import.meta.url));
  const { stderr, signal, exitCode } = await execa(toolchain.executable, args, {
    cwd: session.root,
    env: session.racketEnvironment,
    extendEnv: false,
    input: JSON.stringify(input),
    reject: false,
  });
  return `Racket ended early (${signal ?? `exit code ${exitCode}`})\n${stderr}`.trimEnd();
}

function publish(session: Session, manuals: Manual[], staging: string, ending: string): DocsResult {
  const { root, options, workspace } = session;
  const messages: string[] = [];
  let success = true;
  for (const { name, source, location } of manuals) {
    const text = readIfPresent(join(staging, 'outcomes', name))?.toString();
    const {
      title = '',
      error,
      output,
    } = text ? (JSON.parse(text) as Outcome) : ({ error: ending } as Outcome);
    const folder = `${options.outputs.docs}/${name}`;
    if (output) messages.push(output.trimEnd());
    try {
      if (error !== undefined && !workspace.tree.has(source))
        throw new UserError(`\`scribblings\` names ${source}, which does not exist`, { location });
      if (error !== undefined) throw new UserError(`cannot render ${source}\n${error}`);
      publishRendered(join(staging, 'html', name), join(root, folder), title);
      messages.push(`rendered ${folder}/${INDEX_PAGE}`);
    } catch (fault) {
      success = false;
      messages.push(describeError(fault));
    }
  }
  return { success, messages: messages.map((message) => message.replaceAll(`${root}/`, '')) };
}
