import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from '@plt/system';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CacheServer } from '../../../tools/sandbox/cache-server.ts';
import { LocalStore, parseSize, Store, storeFolder } from '../src/index.ts';

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'plt-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function startServer() {
  const server = await CacheServer.start();
  onTestFinished(() => server.stop());
  return server;
}

function open(env: Record<string, string> = {}, folder = scratch()) {
  const warnings: string[] = [];
  const store = new Store(folder, { PLT_STORE: '.', ...env }, { warn: (text) => warnings.push(text) });
  const find = (key: string, state: Record<string, string>) =>
    store.find<string>({ key, current: (name) => state[name] ?? '' });
  const save = async (key: string, inputs: Record<string, string>, text: string) => {
    await (await find(key, inputs)).save({ inputs, result: text, files: { out: Buffer.from(text) } });
    await store.flush();
  };
  const read = async (key: string, state: Record<string, string>) =>
    (await find(key, state)).found?.files.out.toString();
  return { store, folder, warnings, find, save, read };
}

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.name.length === 64)
    .map(({ parentPath, name }) => join(parentPath, name));

test('a result is found in the state that it was made in, on any machine, and never where it does not fit', async () => {
  // Which inputs the work reads depends on the values of those before.
  const work = (state: Record<string, string>) => {
    const names = ['a', state.a === '0' ? 'b' : 'c', ...(state.a === '1' && state.c === '2' ? ['d'] : [])];
    const inputs = Object.fromEntries(names.map((name) => [name, state[name]]));
    return { inputs, text: JSON.stringify(inputs) };
  };
  const value = fc.constantFrom('0', '1', '2');
  const server = await startServer();
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ a: value, b: value, c: value, d: value }), { size: 'medium', maxLength: 30 }),
      async (states) => {
        server.stored.clear();
        const [here, there] = [open(server.env), open(server.env)];
        const made = new Set<string>();
        for (const state of states) {
          const { inputs, text } = work(state);
          const lookup = await here.find('key', state);
          expect(made.has(JSON.stringify(state)) ? [text] : [text, undefined]).toContain(
            lookup.found?.result,
          );
          await lookup.save({ inputs, result: text });
          await here.store.flush();
          made.add(JSON.stringify(state));
        }
        for (const state of states)
          expect((await there.find('key', state)).found?.result).toBe(work(state).text);
      },
    ),
    { seed: 1, numRuns: 12 },
  );
});

test('a miss names the input that differs', async () => {
  const { save, find } = open();
  await save('key', { a: '1', b: '1' }, 'one');
  expect((await find('key', { a: '1', b: '2' })).differing).toEqual(['b']);
  expect((await find('other', {})).differing).toEqual([]);
});

describe.for<[string, (bytes: Buffer, other: Buffer) => Buffer]>([
  ['changed', (bytes) => Buffer.concat([bytes.subarray(0, -2), Buffer.from('?'), bytes.subarray(-1)])],
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['empty', () => Buffer.alloc(0)],
  ['from another address', (_bytes, other) => other],
])('an entry that is %s is a miss, and can be stored again', ([, spoil]) => {
  test.for([0, 1])('locally (file %i)', async (index) => {
    const { folder, save, read } = open();
    await save('key', { a: '1' }, 'one');
    const files = filesIn(folder);
    writeFileSync(files[index], spoil(readFileSync(files[index]), readFileSync(files[1 - index])));
    expect(await read('key', { a: '1' })).toBeUndefined();
    await save('key', { a: '1' }, 'again');
    expect(await read('key', { a: '1' })).toBe('again');
  });

  test.for([0, 1])('on the remote (file %i)', async (index) => {
    const server = await startServer();
    await open(server.env).save('key', { a: '1' }, 'one');
    const entries = [...server.stored];
    server.stored.set(entries[index][0], spoil(entries[index][1], entries[1 - index][1]));
    expect(await open(server.env).read('key', { a: '1' })).toBeUndefined();
    await open(server.env).save('key', { a: '1' }, 'again');
    expect(await open(server.env).read('key', { a: '1' })).toBe('again');
  });
});

test('writers that miss at the same time all leave their results', async () => {
  const server = await startServer();
  const folder = scratch();
  const writers = ['1', '2', '3'].map((a) => ({ a, ...open(server.env, folder) }));
  const lookups = await Promise.all(writers.map(({ a, find }) => find('key', { a })));
  for (const [index, { a }] of writers.entries())
    await lookups[index].save({ inputs: { a }, result: a, files: { out: Buffer.from(a) } });
  await Promise.all(writers.map(({ store }) => store.flush()));
  for (const reader of [open({}, folder), open(server.env)])
    for (const { a } of writers) expect(await reader.read('key', { a })).toBe(a);
});

test.for([
  { fault: 'read-only', says: 'refuses uploads (403)', serves: 'old' },
  { fault: 'failing', says: 'status 500 (tried 3 times)' },
  { fault: 'silent', says: 'does not answer in time' },
  { fault: 'stalling', says: 'does not answer in time' },
  { fault: 'guarded', says: 'perhaps one to sign in' },
  { fault: 'babbling', says: 'something other than its entries' },
  { fault: 'down', says: 'ECONNREFUSED' },
  { fault: 'locked', says: 'answers 401' },
] as const)('a remote that is $fault costs one warning', async ({ fault, says, ...rest }) => {
  const server = await startServer();
  server.token = 'secret';
  const { env } = server;
  if (fault === 'down') server.stop();
  else await open(env).save('old', {}, 'old');
  if (fault === 'locked') server.token = 'another';
  else if (fault !== 'down') server.behaviour = fault;
  const { save, read, warnings } = open(env);
  await Promise.all(['a', 'b', 'c'].map((key) => save(key, {}, key)));
  expect([await read('b', {}), await read('old', {})]).toEqual([
    'b',
    'serves' in rest ? rest.serves : undefined,
  ]);
  expect(warnings).toEqual([expect.stringContaining(says)]);
  expect(server.requests.length).toBeLessThan(30);
});

test.for([
  { fault: 'dripping', status: 200, start: 'plt1', says: 'does not answer in time' },
  { fault: 'dripping', status: 503, start: '', says: 'does not answer in time' },
  { fault: 'flooding', status: 200, start: '<html>', says: 'something other than its entries' },
  { fault: 'flooding', status: 200, start: 'plt1', says: 'passes the limit' },
] as const)(
  'endless replies cost one warning and little memory: $fault, $status, $start',
  async ({ fault, says, ...endless }) => {
    const server = await startServer();
    Object.assign(server, { behaviour: fault, endless });
    const { read, warnings } = open(server.env);
    const keys = ['a', 'b', 'c', 'd', 'e', 'f'];
    expect(await Promise.all(keys.map((key) => read(key, {})))).toEqual(keys.map(() => undefined));
    expect(warnings).toEqual([expect.stringContaining(says)]);
    expect(server.floodedBytes).toBeLessThan(400 * 2 ** 20);
  },
);

test('large entries that are asked for together all arrive', async () => {
  const server = await startServer();
  const values = ['a', 'b', 'c'].map((letter) => letter.repeat(3 * 2 ** 20));
  for (const [key, value] of values.entries()) await open(server.env).save(String(key), {}, value);
  const { read, warnings } = open(server.env);
  const found = await Promise.all(values.map((_, key) => read(String(key), {})));
  expect([found.map((value, key) => value === values[key]), warnings]).toEqual([[true, true, true], []]);
});

test('a remote that stays slow is given up after a few answers', async () => {
  const server = await startServer();
  server.delay = 1100;
  const { read, warnings } = open(server.env);
  for (const key of ['a', 'b', 'c', 'd', 'e', 'f']) await read(key, {});
  expect(server.requests.length).toBeLessThanOrEqual(3);
  expect(warnings).toEqual([expect.stringContaining('going on without it')]);
});

test('a folder that takes nothing more still serves, with one warning', async () => {
  const { folder, save, read, warnings } = open();
  await save('old', {}, 'old');
  const used = new Set(readdirSync(join(folder, 'v1')));
  // Permissions do not stop root, but a file in a folder's place does.
  for (let byte = 0; byte < 256; byte++) {
    const name = byte.toString(16).padStart(2, '0');
    if (!used.has(name)) writeFileSync(join(folder, 'v1', name), '');
  }
  for (const key of ['a', 'b']) await save(key, {}, key);
  expect([await read('old', {}), await read('a', {})]).toEqual(['old', undefined]);
  expect(warnings).toEqual([expect.stringContaining('nothing is added to the store')]);
});

test('the folder keeps to its limit by dropping the least recently used, and nothing of others', async () => {
  const { folder, save, read } = open({ PLT_STORE_LIMIT: '10K' });
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  for (const key of ['a', 'b', 'c', 'd', 'e', 'f']) {
    for (const file of filesIn(folder)) utimesSync(file, 0, statSync(file).mtimeMs / 1000 - 10);
    await read('a', {});
    await save(key, {}, key.repeat(1200));
  }
  const kept = await Promise.all(['a', 'b', 'c', 'f'].map(async (key) => (await read(key, {}))?.[0]));
  expect(kept).toEqual(['a', undefined, undefined, 'f']);
  const local = new LocalStore(folder, { PLT_STORE: '.' }, () => undefined);
  expect(local.usage().bytes).toBeLessThan(10_240);
  local.prune(0);
  expect([filesIn(folder), readFileSync(join(folder, 'notes.txt'), 'utf8')]).toEqual([[], 'mine']);
});

test('the place and the limit come from the environment', () => {
  expect(storeFolder('/w', { PLT_STORE: 's', NX_CACHE_DIRECTORY: '/n' })).toBe(resolve('/w/s'));
  expect(storeFolder('/w', { NX_CACHE_DIRECTORY: '.nx/cache' })).toBe(resolve('/w/.nx/cache/plt-store'));
  expect(
    storeFolder('/w', { [process.platform === 'win32' ? 'LOCALAPPDATA' : 'XDG_CACHE_HOME']: '/c' }),
  ).toBe('/c/nx-plugin-plt');
  expect(['0', '1.5k', '2 GB'].map((text) => parseSize(text, '--to'))).toEqual([0, 1536, 2 ** 31]);
  expect(() => parseSize('plenty', '--to')).toThrow('--to must be a size, but it is "plenty"');
});
