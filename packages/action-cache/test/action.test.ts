// The action's rules, on a disk and a Racket in memory.
import { expect, onTestFinished, test, vi } from 'vitest';
import { changesSince } from '../src/action/trace.ts';
import { machine, type Run } from './machine.ts';

// The machine in memory is a Linux on every system. Only the store is on the real disk, which may have drives.
vi.mock('@plt/system', async (original) => {
  const real = await original<typeof import('@plt/system')>();
  const linux = (await import('../../system/src/paths.ts')).pathsOn('linux');
  const resolve = (...parts: string[]) =>
    (parts.some((part) => /^[A-Z]:/i.test(part)) ? real : linux).resolve(...parts);
  return { ...real, ...linux, resolve };
});

const PROGRAM: Run['traced'] = { code: 'program', words: [], readFirst: [], times: [], programs: [] };

test('a miss names what has changed, or why the last result was not kept', async () => {
  const { files, checkoutAt } = machine();
  const { run, ask } = checkoutAt('/a/repo', { key: { 'its flag': 1 }, env: { MODE: 'one' } });
  expect(await ask()).toBe('the store has no result for it');
  await run({ reads: ['data'], variables: ['MODE'] });
  expect(await ask()).toBe('reused');
  expect(await ask({ key: { 'its flag': 2 } })).toBe('its flag has changed');
  expect(await ask({ env: {} })).toBe('the environment variable MODE has changed');
  files.set('/a/repo/data', 'new');
  expect(await ask()).toBe('data has changed');
  await run({ reads: ['data'], meanwhile: { data: 'newer' } });
  files.set('/a/repo/data', 'new');
  expect(await ask()).toBe('its last result was not kept, because it used data, which changed while it ran');
});

test.for(['subprocess', 'place', 'foreign', 'network'] as const)(
  'a run with the effect %s needs declared inputs',
  async (effect) => {
    const { files, checkoutAt } = machine();
    const { run, ask } = checkoutAt('/a/repo');
    await run({ effects: [effect] });
    expect(await ask()).toMatch(/was not kept, because it .*, and its info file has no `inputs`$/);
    const declared = {
      declared: { fields: '`inputs`', inputs: [{ kind: 'file' as const, subject: 'script' }] },
    };
    await run({ effects: [effect], meanwhile: { script: 'saved during the run' } }, declared);
    expect(await ask(declared)).toBe('script has changed');
    await run({ effects: [effect] }, declared);
    expect(await ask(declared)).toBe('reused');
    files.delete('/a/repo/script');
    expect(await ask(declared)).toBe('script has changed');
  },
);

test('work on a Racket that cannot be observed, such as BC, is not reused, whatever is declared', async () => {
  const { run, ask } = machine().checkoutAt('/a/repo', { declared: { fields: '`inputs`', inputs: [] } });
  await run({ effects: ['subprocess', 'unwatched'] });
  expect(await ask()).toMatch(/ran on a Racket that does not show what it uses$/);
});

test("a path outside counts under each name that it could have, and an absent one or Racket's ties to no checkout", async () => {
  const { files, checkoutAt } = machine();
  for (const path of ['/a/beside', '/b/beside', '/racket/data']) files.set(path, 'same');
  await checkoutAt('/a/repo', { env: { HOME: '/one' } }).run({
    reads: ['../beside', '/one/absent', '/racket/data'],
  });
  const { ask } = checkoutAt('/b/repo', { env: { HOME: '/two' } });
  expect(await ask()).toBe('reused');
  files.set('/two/absent', '');
  expect(await ask()).toBe('~/absent has changed');
  files.delete('/two/absent');
  files.set('/b/beside', 'other');
  expect(await ask()).toBe('../beside has changed');
});

test('a path outside serves a clone at any depth, unless it was reached from the checkout', async () => {
  const { files, checkoutAt } = machine();
  for (const path of ['/one/.prefs', '/two/.prefs', '/srv/data', '/one/fixed', '/one/beside'])
    files.set(path, 'same');
  files.set('/one/repo/settings', '"/one/fixed"');
  const [one, two] = [
    checkoutAt('/one/repo', { env: { HOME: '/one' } }),
    checkoutAt('/two/a/b/repo', { env: { HOME: '/two' } }),
  ];
  files.set('/two/a/b/repo/settings', '"/one/fixed"');
  await one.run({ reads: ['/one/.prefs', '/srv/data'], anchors: ['/one'] });
  await one.run({ reads: ['settings', '/one/fixed'] }, { name: 'fixed' });
  await one.run({ reads: ['../beside'], anchors: ['/one'], exited: ['/one/repo'] }, { name: 'beside' });
  files.set('/two/beside', 'same');
  files.delete('/one/.prefs');
  expect([await two.ask(), await two.ask({ name: 'fixed' }), await two.ask({ name: 'beside' })]).toEqual([
    'reused',
    'reused',
    '../beside has changed',
  ]);
  files.set('/two/.prefs', 'other');
  files.set('/one/fixed', 'other');
  expect([await two.ask(), await two.ask({ name: 'fixed' })]).toEqual([
    '~/.prefs has changed',
    '/one/fixed has changed',
  ]);
});

test.for([
  ['"/home/me/repo/data"', false],
  ['(build-path "/home" "me" "repo" "data")', false],
  ['cat ~/repo/data', false],
  ['cat "$HOME/repo/data"', false],
  [`(build-path (find-system-path 'home-dir) "repo")`, false],
  ['(require "../repo/lib.rkt")', false],
  ['"../../me/repo/data"', false],
  ['cd /home/me && cd repo && cat data', false],
  ['"/home/me-too/repo" "/old/home/me/repo" "me/repo" "~/repo.txt" "../repo-data"', true],
] as const)('a run that has read %s serves another checkout: %s', async ([text, serves]) => {
  const { files, checkoutAt } = machine();
  const [one, two] = ['/home/me/repo', '/ci/repo'].map((root) => {
    files.set(`${root}/settings`, text).set(`${root}/data`, '');
    return checkoutAt(root, { env: { HOME: '/home/me' } });
  });
  await one.run({ reads: ['settings', 'data'] });
  expect(await one.ask()).toBe('reused');
  expect(await two.ask()).toBe(
    serves ? 'reused' : 'it names the checkout that made its result, by a path that is written out',
  );
});

test.for([
  ['cd ..; cd "$(ls)"', { entered: ['/home/me'] }, false],
  ['cd ../../me/repo/sub', { entered: ['/home/me/repo/sub'] }, false],
  ['cd ../other; cat ../repo/data', { entered: ['/home/me/other'], exited: ['/home/me/other'] }, false],
  ['cat "$(dirname "$PWD")/repo/data"', {}, false],
  ['cat ${PWD%/*}/repo/data', {}, false],
  ['cat ../$NAME/data', { exited: ['/home/me/repo'] }, false],
  [
    'cd sub; cat ../data repo/x # me/repo',
    { entered: ['/home/me/repo/sub'], exited: ['/home/me/repo/sub'] },
    true,
  ],
  ['cc -o /home/x', { exited: ['/lib'] }, true],
] satisfies [string, Run, boolean][])('a script that does %s', async ([text, seen, serves]) => {
  const { files, checkoutAt } = machine();
  const [one, two] = ['/home/me/repo', '/ci/clone'].map((root) => {
    files.set(`${root}/bin/script`, text).set(`${root}/data`, '');
    return checkoutAt(root, { env: { HOME: '/home/me', NAME: 'repo' } });
  });
  await one.run({ reads: ['bin/script', 'data'], traced: PROGRAM, ...seen });
  expect([await one.ask(), (await two.ask()) === 'reused']).toEqual(['reused', serves]);
});

test('a folder that a script has changed to may lie beside the checkout, though that is in the home folder', async () => {
  const { files, checkoutAt } = machine();
  const [one, two] = ['/me/repo', '/me/src/repo'].map((root) => checkoutAt(root, { env: { HOME: '/me' } }));
  files.set('/me/other/data', 'one').set('/me/src/other/data', 'two');
  await one.run({ reads: ['../other/data'], entered: ['/me/other'], traced: PROGRAM });
  expect(await two.ask()).toBe('../other/data has changed');
});

test("Racket's ephemeral bytecode is no input, and a source that it was made from counts by its content", async () => {
  const { files, checkoutAt } = machine();
  const [one, two] = ['/a/repo', '/b/repo'].map((root) => {
    files.set(`${root}/app.rkt`, 'same');
    return checkoutAt(root, { needsAllWrites: true });
  });
  const copy = '/a/repo/compiled/ephemeral/demod/a/repo/compiled/app_rkt.zo';
  await one.run({
    paths: [
      { kind: 'time', path: '/a/repo/app.rkt', value: '1000' },
      { kind: 'kind', path: copy, value: '' },
    ],
    writes: { [copy]: 'flattened' },
  });
  expect(await two.ask()).toBe('reused');
  files.set('/b/repo/app.rkt', 'other');
  expect(await two.ask()).toBe('app.rkt has changed');
});

test('a write that is not restored must be as it was left', async () => {
  const { files, checkoutAt } = machine();
  const { run, ask, action } = checkoutAt('/a/repo', { needsAllWrites: true });
  const trace = await run({ writes: { '/elsewhere/version': '1' } });
  expect([await ask(), changesSince(action().current, trace)]).toEqual(['reused', []]);
  files.set('/elsewhere/version', '2');
  expect(await ask()).toBe('/elsewhere/version, which it wrote, is not as it left it');
  expect(changesSince(action().current, trace)).toEqual([{ kind: 'output', path: '/elsewhere/version' }]);
});

test('the order of times counts for a program that may have compared them, but not within one checkout by git', async () => {
  const { times, checkoutAt } = machine();
  const { run, ask } = checkoutAt('/a/repo');
  const set = (table: Record<string, number>) =>
    Object.entries(table).map(([name, time]) => {
      times.set(`/a/repo/${name}`, time);
      return {
        path: `/a/repo/${name}`,
        time,
        openedBy: name.endsWith('.c') ? ('askers' as const) : undefined,
      };
    });
  const looking = (table: Record<string, number>) => ({
    traced: { code: 'program' as const, words: [], readFirst: [], programs: [], times: set(table) },
  });
  await run(looking({ 'tracked.c': 1000, 'tracked.h': 1004, stamp: 1008 }));
  await run(looking({ 'tracked.c': 1000, 'tracked-too.c': 9000 }), { name: 'compiler' });
  set({ 'tracked.c': 5004, 'tracked.h': 5000, stamp: 7000, 'tracked-too.c': 1 });
  expect([await ask(), await ask({ name: 'compiler' })]).toEqual(['reused', 'reused']);
  set({ 'tracked.c': 7001 });
  expect(await ask()).toBe('the order of the times of stamp, tracked.c and tracked.h has changed');
});

test('a pass that rests on chance holds for its day, and a flaky one not until its inputs change', async () => {
  onTestFinished(() => void vi.useRealTimers());
  const { files, checkoutAt } = machine();
  const { run, ask } = checkoutAt('/a/repo', { hasVerdict: true });
  const lucky = (verdict: 'passed' | 'failed') =>
    run({ reads: ['data'], chance: ['random'], verdicts: [verdict] });
  await lucky('passed');
  expect(await ask()).toBe('reused');
  vi.setSystemTime(Date.now() + 25 * 3600_000);
  expect(await ask()).toBe('it uses the clock or random numbers, and its last pass is from another day');
  expect((await lucky('failed')).uncacheable).toEqual({ kind: 'flaky' });
  expect((await lucky('passed')).uncacheable).toEqual({ kind: 'flaky' });
  expect(await ask()).toContain('is flaky');
  files.set('/a/repo/data', 'mended');
  await lucky('passed');
  expect(await ask()).toBe('reused');
});

test("a module of Racket's own counts by its content, wherever Racket is installed", async () => {
  const { files, checkoutAt } = machine();
  for (const path of ['/racket/pkgs/check.rkt', '/moved/pkgs/check.rkt']) files.set(path, 'same');
  await checkoutAt('/a/repo').run({
    modules: [{ kind: 'file', path: '/racket/pkgs/check.rkt', byName: false }],
  });
  files.delete('/racket/pkgs/check.rkt');
  const { ask } = checkoutAt('/b/repo', {}, 'linux', '/moved');
  expect(await ask()).toBe('reused');
  files.set('/moved/pkgs/check.rkt', 'other');
  expect(await ask()).toBe('the installed pkgs/check.rkt has changed');
});

test('outputs come back, and one that holds the checkout serves no other', async () => {
  const { files, checkoutAt } = machine();
  const [one, two] = [checkoutAt('/a/repo'), checkoutAt('/b/repo')];
  const trace = await one.run({ reads: ['count'], writes: { count: '1', '/elsewhere/log': '' } });
  expect([await two.ask(), files.get('/b/repo/count')]).toEqual(['reused', '1']);
  // It has changed what it read, so a second run would be another one. The first still stands.
  expect([await one.ask(), changesSince(one.action().current, trace)]).toEqual(['count has changed', []]);
  files.delete('/b/repo/count');
  files.delete('/elsewhere/log');
  expect(await two.ask({ needsAllWrites: true })).toBe(
    '/elsewhere/log, which it wrote, is not as it left it',
  );
  expect(await two.ask()).toBe('reused');

  await one.run({ writes: { where: 'in /a/repo' } }, { name: 'other' });
  expect(await two.ask({ name: 'other' })).toBe('its result holds the path of the checkout that made it');
});

test('a result that holds the home folder serves only the same one', async () => {
  const { run, ask } = machine().checkoutAt('/a/repo', { env: { HOME: '/home/one' } });
  await run({ writes: { where: '/home/one/notes' } });
  expect([await ask(), await ask({ env: { HOME: '/home/two' } })]).toEqual([
    'reused',
    'the environment variable HOME has changed',
  ]);
});

test('Windows looks a variable up in any case, and Linux does not', async () => {
  for (const [platform, expected] of [
    ['win32', 'the environment variable PATH has changed'],
    ['linux', 'reused'],
  ] as const) {
    const { run, ask } = machine().checkoutAt('/a/repo', { env: { Path: 'one' } }, platform);
    await run({ variables: ['PATH'] });
    expect(await ask({ env: { Path: 'two' } })).toBe(expected);
  }
});

test('a rejected result is not served until a real run gives it again', async () => {
  const { action, run, ask } = machine().checkoutAt('/a/repo');
  await run();
  const wrong = action();
  await wrong.find();
  await wrong.reject();
  expect(await ask()).toBe('its stored result has proved wrong here');
  await run();
  expect(await ask()).toBe('reused');
});

test("a miss is explained by this checkout's last run, though another has run since", async () => {
  const { files, checkoutAt } = machine();
  const [one, two] = ['one', 'two'].map((MODE) => checkoutAt(`/${MODE}`, { env: { MODE } }));
  for (const each of [one, two]) await each.run({ reads: ['z'], variables: ['MODE'] });
  files.set('/one/z', 'new');
  files.set('/two/a', 'other');
  await two.run({ reads: ['a'], variables: ['MODE'] }, { env: { MODE: 'three' } });
  expect(await one.ask()).toBe('z has changed');
});
