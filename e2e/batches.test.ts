// Nx's batches are carried out by the plugin's process, with workers that have been started and loaded ahead.
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { processesOf } from './harness/processes.ts';
import { base, computed, info, THREE_COLLECTIONS } from './harness/sources.ts';

/** A module whose `value` says whether Nx's plugin process has started the worker, and what that worker sees. */
const reporting = (edit: number) =>
  computed(
    `(list ${edit}
       (regexp-match? #rx"plugin-worker"
         (file->string (format "/proc/~a/cmdline" (cadddr (string-split (file->string "/proc/self/stat"))))))
       (getenv "MODE")
       (getenv "NX_PLT_RELAY"))`,
    'racket/file racket/string',
  );

test("a worker that is started before the tasks compiles in the task's environment, and nothing is left behind", async () => {
  const TMPDIR = mkdtempSync(join(inject('scratch'), 't-'));
  const workspace = await createWorkspace(
    { '.env.compile': 'MODE=task', 'collects/where/main.rkt': reporting(1) },
    { env: { TMPDIR } },
  );
  const valueAfter = async (edit: number, env = {}) => {
    workspace.write('collects/where/main.rkt', reporting(edit));
    const starts = await workspace.racketStarts(() => runTasks(workspace, undefined, { env }));
    expect(starts.filter((line) => line.includes(' worker-'))).toHaveLength(1);
    return (await observe(workspace, ['where value'])).values[0];
  };
  expect(await valueAfter(1)).toBe('(1 #t task #f)');
  expect(await valueAfter(2)).toBe('(2 #t task #f)');
  expect(readdirSync(TMPDIR).filter((name) => name.startsWith('plt-'))).toEqual([]);
  expect(await processesOf(workspace)).toEqual([]);

  // As in a run that another one has started, and outlives.
  const unanswered = { NX_ISOLATE_PLUGINS: 'false', NX_PLT_RELAY: join(TMPDIR, 'gone') };
  expect(await valueAfter(3, unanswered)).toBe('(3 #f task #f)');
});

test("a batch's own process loads only enough to hand its tasks over", () => {
  const bundle = join(inject('installation'), 'node_modules/nx-plugin-plt/dist/package');
  const loaded = new Set(readdirSync(bundle).filter((name) => /^executors-.*-executor\.js$/.test(name)));
  let bytes = 0;
  for (const name of loaded) {
    const code = readFileSync(join(bundle, name), 'utf8');
    bytes += code.length;
    for (const [, chunk] of code.matchAll(/(?:from|import)\s*"\.\/([^"]+)"/g)) loaded.add(chunk);
  }
  expect([...loaded].join()).toContain('chunk-');
  expect(bytes).toBeLessThan(30_000);
});

test('what an idle worker loads ahead has no effects, and is still recorded for the module that needs it', async () => {
  const first = (number: number) =>
    base(
      `(require (for-syntax racket/base)) (begin-for-syntax (sleep 1)) (provide one) (define one ${number})`,
    );
  const workspace = await createWorkspace({
    'collects/chain/first.rkt': first(1),
    'collects/chain/rate.txt': '10',
    'collects/chain/macro.rkt': base(`(require (for-syntax racket/base racket/file)) (provide rate)
(define-for-syntax read-once (file->value (collection-file-path (string-append "rate" ".txt") "chain")))
(begin-for-syntax (with-handlers ([exn:fail? void]) (display-to-file "" "visited" #:exists 'truncate)))
(define-syntax (rate form) (datum->syntax #'here read-once))`),
    'collects/chain/main.rkt': base(
      '(require "first.rkt" "macro.rkt") (provide value) (define value (* one (rate)))',
    ),
  });
  const valueAfter = async (files: Record<string, string>) => {
    workspace.write(files);
    await workspace.plt(['setup', '-j', '2']);
    return (await observe(workspace, ['chain value'])).values[0];
  };
  expect(await valueAfter({})).toBe('10');
  expect(await valueAfter({ 'collects/chain/first.rkt': first(2) })).toBe('20');
  expect(await valueAfter({ 'collects/chain/rate.txt': '100' })).toBe('200');
  expect(workspace.list().filter((file) => file.endsWith('visited'))).toEqual(['collects/chain/visited']);
});

test('with many collections `setup` waits for no `compile`, unless the configuration counts on that', async () => {
  const many = Array.from({ length: 50 }, (_, index) => [`collects/c${index}/info.rkt`, info('')]);
  const workspace = await createWorkspace({ ...THREE_COLLECTIONS, ...Object.fromEntries(many) });
  await workspace.commit();
  workspace.write('collects/tally/more.rkt', base(''));
  const { output, tasks } = await runTasks(workspace, ['affected', '-t', 'setup', '--base=HEAD']);
  expect([output.match(/(?<=nx run )\S+:setup/g)?.sort(), tasks]).toEqual([
    ['report:setup', 'tally:setup'],
    ['report:compile', 'report:launcher', 'tally:compile'],
  ]);
  expect(await observe(workspace, ['report value'])).toEqual({ values: ['11'], fromSource: [] });

  const tasksOfAside = async () => (await runTasks(workspace, ['run', 'aside:setup'])).tasks;
  expect(await tasksOfAside()).toEqual([]);
  const bundle = {
    command: 'true',
    dependsOn: ['aside:setup'],
    inputs: [{ dependentTasksOutputFiles: '**/*.zo' }],
  };
  workspace.write('app/project.json', JSON.stringify({ targets: { bundle } }));
  expect(await tasksOfAside()).toEqual(['aside:compile']);
});
