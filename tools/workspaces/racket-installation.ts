import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import type { Environment } from '../sandbox/environment.ts';

export interface RacketInstallation {
  version: string;
  pkgsDir: string;
  shareDir: string;
  configDir: string;
  linksFile: string;
  /** Where bytecode is kept apart from its sources, as Debian does. */
  compiledRoots: string[];
}

const QUERY = `
(write-json (map (lambda (value) (format "~a" value))
                 (list* (version) (find-pkgs-dir) (find-share-dir) (find-config-dir) (find-links-file)
                        (current-compiled-file-roots))))`;

/** Asks the Racket on PATH where its parts are. */
export async function findRacketInstallation(env: Environment): Promise<RacketInstallation> {
  const args = ['-l', 'racket/base', '-l', 'json', '-l', 'setup/dirs', '-e', QUERY];
  const { stdout } = await execa('racket', args, { env, extendEnv: false });
  const answer = JSON.parse(stdout) as [string, string, string, string, string, ...string[]];
  const [version, pkgsDir, shareDir, configDir, linksFile, ...roots] = answer;
  return { version, pkgsDir, shareDir, configDir, linksFile, compiledRoots: roots.filter(isAbsolute) };
}

/** The folders that hold the installed packages' `compiled` folders, each laid out like `pkgsDir`. */
export function bytecodeFolders({ pkgsDir, compiledRoots }: RacketInstallation): string[] {
  return [pkgsDir, ...compiledRoots.map((root) => join(root, pkgsDir))].filter((folder) =>
    existsSync(folder),
  );
}
