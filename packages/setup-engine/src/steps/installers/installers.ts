import { join } from 'node:path';
import { follow, spellings, type Project } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import type { Session } from '../../session/session.ts';
import type { InstallerField } from '../run.ts';
import { InstallState } from './install-state.ts';

export function hasInstaller({ infos }: Project, ...fields: InstallerField[]): boolean {
  return infos.some(({ info }) => fields.some((field) => info.fields.includes(field)));
}

export interface InstallRun {
  /** Stands for the compiled code that the installers can use. They run again when it changes. */
  beneath: string;
  /** Called once it is certain that something will run. */
  beforeRunning?: () => Promise<void>;
  /** Receives what the installers print. */
  messages: string[];
}

/** Runs one kind of installer, in the collection and its sub-collections. Says whether any had to run. */
export async function runInstallers(
  session: Session,
  project: Project,
  field: InstallerField,
  run: InstallRun,
): Promise<boolean> {
  if (!hasInstaller(project, field)) return false;
  const toolchain = await session.toolchain();
  const beneath = `${toolchain.identity} ${run.beneath}`;
  const state = new InstallState(session, project);
  if (state.isCurrent(field, beneath)) return false;
  await run.beforeRunning?.();
  const { root } = session;
  const { execa } = await import('execa');
  await state.record(field, beneath, async () => {
    for (const { info, directory } of project.infos) {
      const path = info.string(field);
      if (path === undefined) continue;
      const module = follow(root, directory, path);
      if (!spellings(module).some((file) => session.workspace.tree.has(file))) {
        throw info.error(field, `\`${field}\` names ${module}, which does not exist`);
      }
      const name = field.replace('-collection', 'er');
      const args = [
        ...(await session.programs.argumentsFor(toolchain, new URL('./installer.rkt', import.meta.url))),
        join(root, module),
        name,
        join(root, directory),
      ];
      const { failed, all, exitCode, signal } = await execa(toolchain.executable, args, {
        cwd: root,
        env: session.racketEnvironment,
        extendEnv: false,
        stdin: 'ignore',
        all: true,
        reject: false,
      });
      if (failed) {
        const ending = exitCode === undefined ? `signal ${signal}` : `exit code ${exitCode}`;
        throw new UserError(`\`${name}\` failed (${ending})\n${all.replaceAll(`${root}/`, '')}`.trimEnd(), {
          location: { file: module },
        });
      }
      if (all.trim() !== '') run.messages.push(all.trimEnd());
    }
  });
  return true;
}
