// Scripts named `racket` and `raco`, first on PATH, that note each start and then become the real program.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const RACKET_LOG_VARIABLE = 'E2E_RACKET_LOG';

export function writeRacketWrappers(directory: string): void {
  mkdirSync(directory, { recursive: true });
  for (const name of ['racket', 'raco']) {
    const script = [
      '#!/bin/sh',
      `printf '%s\\0' "${name} $*" >> "\${${RACKET_LOG_VARIABLE}:-/dev/null}"`,
      `exec '${findOnPath(name).replaceAll("'", `'\\''`)}' "$@"`,
    ];
    writeFileSync(join(directory, name), `${script.join('\n')}\n`, { mode: 0o755 });
  }
}

/** The command line of each start so far. */
export function readRacketLog(log: string): string[] {
  return existsSync(log) ? readFileSync(log, 'utf8').split('\0').slice(0, -1) : [];
}

function findOnPath(name: string): string {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  const found = candidates.find((file) => existsSync(file));
  if (found === undefined)
    throw new Error(`The end-to-end tests need ${name} on PATH; \`npm test\` installs it`);
  return found;
}
