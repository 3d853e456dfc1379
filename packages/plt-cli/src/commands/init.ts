import type { Command } from 'commander';
import type { InitOptions } from '@plt/setup-engine';

export function register(program: Command): void {
  program
    .command('init')
    .description('ignore the outputs in git, make the install work in any clone, and list the collections')
    .option('--workflow', 'write a GitHub Actions workflow, and one that checks it weekly')
    .option('--pages', 'write one that also publishes the manuals to GitHub Pages')
    .option('--plt-url <url>', 'write one that downloads the plt executable from this address')
    .option('--plt-sha256 <hash>', 'the hash that the download must have')
    .option(
      '--update-workflow',
      'accept the changes offered for a workflow, or its copy of plt, that an earlier version wrote',
    )
    .addHelpText('after', '\nIt is safe to run again.\n\nExample:\n  plt init --workflow')
    .action(async (options: InitOptions) => {
      const { findRoot, initWorkspace, PendingTree } = await import('@plt/setup-engine');
      const tree = new PendingTree(findRoot(process.cwd()));
      const { warnings, summary } = await initWorkspace(tree, options);
      for (const warning of warnings) console.error(`warning: ${warning}`);
      console.log([...tree.flush(), summary].join('\n'));
    });
}
