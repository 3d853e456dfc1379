import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isolatedEnvironment } from '../../../tools/sandbox/environment.ts';
import { writeFiles } from '../../../tools/workspaces/write-files.ts';
import { Session } from '../src/index.ts';
import { setup } from '../src/public.ts';

test('a fresh clone scans only the sources that the last build did not have', async () => {
  const base = mkdtempSync(join(tmpdir(), 'plt-scans-'));
  onTestFinished(() => rmSync(base, { recursive: true }));
  const env = isolatedEnvironment(base);
  const checkOut = (place: string, required: string) => {
    writeFiles(join(base, place, 'kite'), {
      'collects/tail/main.rkt': '#lang racket/base',
      'collects/kite/main.rkt': `#lang racket/base (require ${required})`,
    });
    return join(base, place, 'kite');
  };
  expect((await setup({ cwd: checkOut('first', ''), env })).success).toBe(true);
  const { workspace } = await Session.open(checkOut('second', 'tail'), { env });
  expect([workspace.scanned, workspace.project('kite')?.dependencies]).toEqual([
    ['collects/kite/main.rkt'],
    ['tail'],
  ]);
});
