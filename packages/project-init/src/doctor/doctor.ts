import { describeError, UserError } from '@plt/user-error';
import { count, type Session } from '@plt/workspace-session';
import { brokenFiles } from './broken-files.ts';
import { slowCompiling } from './bytecode.ts';
import { missingIgnoreRules, missingPlugin } from './configuration.ts';
import { missingDependencies } from './dependencies.ts';
import { examplesChecks } from './examples.ts';
import type { Check, Finding } from './finding.ts';
import { shadowedModules } from './shadows.ts';
import { untracedWork } from './tracing.ts';
import { uncoveredModules } from './uncovered.ts';

/** Looks for what would make a build fail or mislead. It compiles nothing and changes none of the user's files. */
export async function diagnose(session: Session): Promise<Check[]> {
  const { workspace } = session;
  const racket: Finding[] = [];
  const inputs = await session.register().catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    racket.push({ level: 'problem', text: error.reason, fix: error.hint ?? describeError(error) });
  });
  const installation = inputs?.installation;
  const infos = workspace.projects.flatMap((project) => project.infos);
  return [
    {
      subject: 'Racket',
      healthy: `${installation?.toolchain.version} at ${installation?.toolchain.executable}`,
      findings: racket,
    },
    { subject: 'plugin', healthy: 'listed in nx.json', ...missingPlugin(session) },
    { subject: 'ignore rules', healthy: 'git ignores every output', ...(await missingIgnoreRules(session)) },
    {
      subject: 'info files',
      healthy: `${infos.length} read, in ${count(workspace.projects.length, 'collection')}`,
      findings: brokenFiles(workspace),
    },
    { subject: 'modules', healthy: 'each is in a project', findings: uncoveredModules(session) },
    {
      subject: 'shadowing',
      healthy: 'no module hides another',
      findings: installation ? shadowedModules(workspace, installation) : [],
      skipped: installation ? undefined : 'needs Racket',
    },
    {
      subject: 'dependencies',
      healthy: 'every declared package is present',
      findings: installation ? missingDependencies(session, installation) : [],
      skipped: installation ? undefined : 'needs Racket',
    },
    {
      subject: 'bytecode',
      healthy: 'the same inputs give the same bytes, and machine code is reused',
      findings: installation ? await slowCompiling(session) : [],
      skipped: installation ? undefined : 'needs Racket',
    },
    {
      subject: 'tracing',
      healthy: 'what subprocesses and foreign libraries read can be seen',
      findings: installation ? await untracedWork(session) : [],
      skipped: installation ? undefined : 'needs Racket',
    },
    ...(inputs ? await examplesChecks(session, inputs) : []),
  ];
}
