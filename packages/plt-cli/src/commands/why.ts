import type { Command } from 'commander';
import { UserError } from '@plt/user-error';
import { inWorkspace } from '../open-session.ts';

const EXAMPLES = `
Examples:
  plt why                what would be compiled, and why
  plt why report tally   how report comes to require tally`;

export function register(program: Command): void {
  program
    .command('why')
    .description('say what would be rebuilt and why, or how one collection depends on another')
    .argument('[collection]')
    .argument('[dependency]')
    .addHelpText('after', EXAMPLES)
    .action((name?: string, dependency?: string) =>
      inWorkspace(async (session, { count, explainDependency, explainRebuild, projectsNamed }) => {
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
      }),
    );
}
