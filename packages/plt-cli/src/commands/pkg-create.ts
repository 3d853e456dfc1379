import type { Command } from 'commander';
import { describeError } from '@plt/user-error';
import { inWorkspace } from '../open-session.ts';

/** Call it after the command `pkg` is registered. */
export function register(program: Command): void {
  program.commands
    .find((command) => command.name() === 'pkg')
    ?.command('create')
    .description("write each package's source zip and its checksum, for `raco pkg install`")
    .argument('[package...]', 'default: all')
    .option('--catalog', 'also write a folder catalog, which any static host can serve')
    .action((names: string[], { catalog }: { catalog?: boolean }) =>
      inWorkspace(async (session, { createPackage, packagesNamed }) => {
        for (const own of packagesNamed(session, names)) {
          try {
            console.log(await createPackage(session, own, { catalog }));
          } catch (error) {
            console.error(describeError(error));
            process.exitCode = 1;
          }
        }
      }),
    );
}
