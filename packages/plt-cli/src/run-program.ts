import type { Command } from 'commander';
import { describeError, errorCode } from '@plt/user-error';
import { paint } from './terminal.ts';

declare const PLT_BUILD_ID: string | undefined;

/** PLT_VERIFY=true is `--verify` for each command that can take it. No test or macro sees the variable. */
function takeVerifyVariable(command: Command): void {
  const isAsked = process.env.PLT_VERIFY === 'true';
  delete process.env.PLT_VERIFY;
  const { watch, cache } = command.opts();
  if (isAsked && cache === true && !watch && command.options.some(({ long }) => long === '--verify'))
    command.setOptionValue('verify', true);
}

/** Parses the command line and runs its command. A fault is printed as its message, with a non-zero exit. */
export async function runProgram(program: Command, declare: () => void): Promise<void> {
  // A write past the limit on file size is then an error to report. execa would restore the fatal default.
  process.on('SIGXFSZ', () => undefined);
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') throw error;
  });
  program
    .version(typeof PLT_BUILD_ID === 'string' ? PLT_BUILD_ID : 'source', '--version')
    .showHelpAfterError('(--help lists the options)');
  program.hook('preAction', (_program, command) => takeVerifyVariable(command));
  declare();
  try {
    await program.parseAsync();
  } catch (error) {
    console.error(paint('red', describeError(error), process.stderr));
    process.exitCode = 1;
  }
}
