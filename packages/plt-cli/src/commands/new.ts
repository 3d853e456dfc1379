import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('new')
    .description('write a new package, with a test, a manual and a workflow')
    .argument('<name>', "the folder to make; its name is the package's and the collection's")
    .option('--app', 'write a program, with a launcher')
    .addHelpText('after', '\nExample:\n  plt new hello --app && cd hello && plt run')
    .action(async (folder: string, { app }: { app?: boolean }) => {
      const { newPackage } = await import('@plt/setup-engine');
      const { warnings, summary } = await newPackage(folder, { kind: app ? 'program' : 'library' });
      for (const warning of warnings) console.error(`warning: ${warning}`);
      console.log(summary);
    });
}
