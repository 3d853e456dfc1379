import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import type { Session } from '@plt/setup-engine';
import { basename, isAbsolute, realPath, relative, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { inWorkspace } from '../open-session.ts';

const EXAMPLES = `
Examples:
  plt why                     what would be compiled, and why
  plt why tally/main.rkt      whether its bytecode, pass, pages, installer or executable would be reused
  plt why report tally        how report comes to require tally`;

export function register(program: Command): void {
  program
    .command('why')
    .description('say what would be done again and why, or how one collection depends on another')
    .usage('[collection [dependency] | file...]')
    .argument('[name...]')
    .addHelpText('after', EXAMPLES)
    .action((names: string[]) =>
      inWorkspace(
        async (session, { count, explainDependency, explainFiles, explainRebuild, projectsNamed }) => {
          const [name, dependency] = names;
          if (names.length > 2 || names.some((word) => isFileName(session, word)))
            return console.log(
              (
                await explainFiles(
                  session,
                  names.map((word) => moduleAt(session, word)),
                )
              ).join('\n'),
            );
          const chosen =
            name === undefined ? session.workspace.projects : projectsNamed(session.workspace, name);
          if (dependency !== undefined) {
            const chain = explainDependency(session, chosen, projectsNamed(session.workspace, dependency));
            if (!chain) throw new UserError(`${name} does not depend on ${dependency}`);
            return console.log(chain.join('\n'));
          }
          const rebuilds = await explainRebuild(session, chosen);
          if (rebuilds.length === 0) console.log('nothing would be compiled: all bytecode is current');
          for (const { project, errors, modules, reused } of rebuilds) {
            console.log(
              `${project}: ${errors.length > 0 ? 'would fail' : `${count(modules.length, 'module')} to compile${reused.length > 0 ? `, ${reused.length} to take from the store` : ''}`}`,
            );
            for (const line of errors.length > 0
              ? errors
              : modules.map(({ file, reason }) => `${file}: ${reason}`))
              console.log(`  ${line}`);
          }
        },
      ),
    );
}

/** From the current folder, or else from the workspace root. */
function fileAt({ root }: Session, word: string): string | undefined {
  const path = [resolve(word), resolve(root, word)].find(
    (each) => existsSync(each) && statSync(each).isFile(),
  );
  return path && relative(root, resolve(realPath(resolve(path, '..')), basename(path)));
}

/** A launcher or an archive can have a project's name. */
function isFileName(session: Session, word: string): boolean {
  return /\.(rkt|ss|scm|scrbl)$/.test(word) || session.workspace.modules.has(fileAt(session, word) ?? '');
}

function moduleAt(session: Session, word: string): string {
  const file = fileAt(session, word);
  if (file === undefined) throw new UserError(`there is no file ${word}`);
  if (!isAbsolute(file) && session.workspace.modules.has(file)) return file;
  throw new UserError(`${word} is not a module of this workspace`, {
    hint: 'name a module, a test file or a manual',
  });
}
