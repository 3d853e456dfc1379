import { accessSync, constants } from 'node:fs';
import { delimiter, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import type { Environment } from './environment.ts';

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install --cask racket',
  win32: 'winget install Racket.Racket',
};

/** Finds the configured Racket: a name on PATH, or a path from the workspace root. */
export function findRacket(root: string, racket: string, env: Environment): string {
  const folders = /[/\\]/.test(racket)
    ? [root]
    : (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  const suffixes = process.platform === 'win32' ? ['.exe', ''] : [''];
  const found = folders
    .flatMap((folder) => suffixes.map((suffix) => resolve(folder, racket + suffix)))
    .find(isExecutable);
  if (found) return found;
  const install = INSTALL_COMMANDS[process.platform] ?? 'sudo apt-get install racket';
  throw new UserError(
    `Racket is needed, but there is no executable \`${racket}\`${folders[0] === root ? '' : ' on PATH'}`,
    {
      hint: `install it with \`${install}\`, or set \`racket\` in plt.json`,
    },
  );
}

function isExecutable(file: string): boolean {
  try {
    if (!statIfPresent(file)?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
