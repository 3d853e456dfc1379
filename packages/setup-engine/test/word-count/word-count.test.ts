// The step that docs/architecture.md shows.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Events } from '@plt/event-stream';
import { Session } from '@plt/workspace-session';
import { expect, onTestFinished, test } from 'vitest';
import { countWords } from './word-count.ts';

test('the architecture page shows the whole step', () => {
  const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');
  expect(read('../../../../docs/architecture.md')).toContain(read('word-count.ts'));
});

test('a new step is reused in another checkout, explained and verified', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'plt-step-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const env = { PATH: process.env.PATH, HOME: join(folder, 'home'), PLT_STORE: join(folder, 'store') };
  const countIn = async (checkout: string, text: string, verify = false) => {
    const root = join(folder, checkout);
    mkdirSync(root, { recursive: true });
    writeFileSync(join(root, 'poem.txt'), text);
    const told: string[] = [];
    const events = new Events([(event) => event.type === 'notice' && told.push(event.text)]);
    const session = await Session.open(root, { env, events, verify });
    await countWords(session, 'poem.txt').finally(() => session.close());
    return [...told, ...(session.verification?.report ?? []).map((message) => message.text)];
  };
  expect(await countIn('first', 'one two')).toEqual([
    'counting poem.txt, since the store has no result for it',
    'poem.txt has 2 words',
  ]);
  expect(await countIn('second', 'one two')).toEqual(['poem.txt has 2 words']);
  expect(await countIn('second', 'one two three')).toEqual([
    'counting poem.txt, since poem.txt has changed',
    'poem.txt has 3 words',
  ]);
  expect(await countIn('first', 'one two', true)).toEqual([
    'poem.txt has 2 words',
    'verified 1 word count: no difference',
  ]);
});
