// These save time and tidy up. No result hangs on them: Nx can run tasks without them, and its daemon keeps
// variables from them.
import type { PostTasksExecution, PreTasksExecution } from '@nx/devkit';
import { makeRunFolder } from '@plt/racket-bridge';
import { refreshDocIndex, removeOrphans, startAhead, type Options } from '@plt/setup-engine';
import { checkUnchecked } from './cache/after-tasks.ts';
import { refreshKeys } from './cache/keys.ts';
import { printReport } from './job-report.ts';
import { withSession } from './plugin-session.ts';
import { ADDRESS_VARIABLE, BAIL_VARIABLE, REPORT_VARIABLE } from './relay/hand-over.ts';
import { Host } from './relay/host.ts';

/** Nx takes this flag for itself, and tells no task of it. */
const SKIP_REMOTE_CACHE = /^--(skip|disable)(-remote-cache|RemoteCache)(=true)?$/;
const BAIL = /^--nx(-b|B)ail(=true)?$/;

/** By the id of Nx's run. */
const hosts = new Map<string, Host>();
const reportFolders = new Map<string, string>();

export const preTasksExecution: PreTasksExecution = async (_options, { workspaceRoot, id, argv }) => {
  const scanned = await withSession(workspaceRoot, ({ workspace }) => workspace.scanned, { reload: false });
  await withSession(workspaceRoot, async (session) => {
    if (argv?.some((word) => SKIP_REMOTE_CACHE.test(word))) process.env.NX_SKIP_REMOTE_CACHE = 'true';
    if (argv?.some((word) => BAIL.test(word))) process.env[BAIL_VARIABLE] = 'true';
    const { projects, archives } = session.workspace;
    const isEmpty = projects.length + archives.length === 0;
    const host = isEmpty ? undefined : await Host.start(workspaceRoot, session);
    if (host) {
      hosts.set(id, host);
      // Nx hands a variable that is set here on to its tasks.
      process.env[ADDRESS_VARIABLE] = host.address;
      if (asksToCompile(argv, session.options)) await startAhead(session, scanned);
    }
    if (!isEmpty && /^(run-many|affected)$/.test(argv?.[2] ?? '')) {
      const folder = makeRunFolder(workspaceRoot);
      reportFolders.set(id, folder);
      process.env[REPORT_VARIABLE] = folder;
    }
    await removeOrphans(session);
    if (!isEmpty) await refreshKeys(session);
  });
};

export const postTasksExecution: PostTasksExecution = async (_options, context) => {
  const { workspaceRoot, id, taskResults } = context;
  const [host, folder] = [hosts.get(id), reportFolders.get(id)];
  hosts.delete(id);
  reportFolders.delete(id);
  await host?.stop();
  if (host?.isBusy) return;
  await withSession(
    workspaceRoot,
    async (session) => {
      refreshDocIndex(session);
      await checkUnchecked(session, Object.values(taskResults));
    },
    { reload: false },
  );
  if (folder !== undefined) await printReport(folder, context);
};

/** A guess from Nx's command line, since a hook is not told which tasks will run. */
function asksToCompile(argv: string[] = [], { targets }: Options): boolean {
  const words = new Set(argv.slice(2).flatMap((word) => word.split(/[\s,:=]/)));
  return [targets.compile, targets.setup, targets['check-deps'], targets.test, targets.docs].some(
    (name) => name && words.has(name),
  );
}
