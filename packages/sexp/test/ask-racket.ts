import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Maps JSON questions through a Racket procedure, in one process. An exception gives null. */
export function askRacket(procedure, questions, env = {}) {
  const home = mkdtempSync(join(tmpdir(), 'plt-oracle-'));
  const program = `
    (define answer ${procedure})
    (write-json (for/list ([question (read-json)])
                  (with-handlers ([exn:fail? (lambda (_) (json-null))]) (answer question))))`;
  try {
    const output = execFileSync('racket', ['-l', 'racket/base', '-l', 'json', '-e', program], {
      input: JSON.stringify(questions),
      env: { ...process.env, ...env, HOME: home, PLTADDONDIR: home },
      maxBuffer: 1 << 28,
    });
    return JSON.parse(output.toString());
  } finally {
    rmSync(home, { recursive: true });
  }
}
