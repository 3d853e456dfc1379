// `--json`. How the events are shown otherwise is tested in packages/event-stream.
import { expect, test } from 'vitest';
import type { Event } from '../packages/event-stream/src/index.ts';
import { base, info } from './harness/sources.ts';
import { holds, testedWorkspace } from './harness/test-runs.ts';

test('standard output has only events, whatever the code prints, and the last one has the exit code', async () => {
  const workspace = await testedWorkspace({
    'collects/wren/info.rkt': info(`(define scribblings '(("wren.scrbl")))`),
    'collects/wren/wren.scrbl': '#lang scribble/base\n@(displayln "rendering")\n@secref{nowhere}\n',
    'collects/wren/macro.rkt': base(
      '(require (for-syntax racket/base)) (begin-for-syntax (displayln "expanding"))',
    ),
    'collects/wren/fails.rkt': holds('(begin (displayln "::error::testing") #f)'),
  });
  const run = async (...words: string[]): Promise<Event[]> => {
    const [command = '', ...rest] = words;
    const { stdout, exitCode } = await workspace.plt([command, '--json', ...rest], {
      env: { GITHUB_ACTIONS: 'true' },
      reject: false,
    });
    const events = stdout.split('\n').map((line) => JSON.parse(line) as Event);
    expect(events.at(-1)).toMatchObject({ type: 'finished', exitCode });
    return events;
  };
  const like = (fields: object) => expect.objectContaining(fields);
  const ended = (exitCode: number) => like({ type: 'finished', exitCode });
  const all = (items: unknown[]) => expect.arrayContaining(items);

  expect(await run('setup', '-v')).toEqual(
    all([
      like({ type: 'started', file: 'collects/wren/macro.rkt', why: expect.any(String) }),
      like({ type: 'step', status: 'success', messages: [{ type: 'output', text: 'expanding' }] }),
      ended(0),
    ]),
  );
  const failure = like({
    file: 'collects/wren/fails.rkt',
    status: 'failed',
    output: expect.stringContaining('testing'),
  });
  expect(await run('test', '-x')).toEqual(
    all([failure, like({ type: 'tests', results: all([failure]) }), ended(1)]),
  );
  expect(await run('test', '-x', '--', '--check-stderr')).toEqual(
    all([{ type: 'output', text: '::error::testing' }, ended(1)]),
  );
  const warning = like({
    type: 'warning',
    location: { file: 'collects/wren/wren.scrbl', line: 3, column: 0 },
  });
  expect(await run('docs')).toEqual(
    all([
      { type: 'output', text: 'collects/wren/wren.scrbl: rendering' },
      like({ type: 'manual', messages: all([warning]) }),
      ended(0),
    ]),
  );
  expect(await run('ci', '-x')).toEqual(all([failure, like({ type: 'manual', reused: true }), ended(1)]));
  expect(workspace.read('.setup-plt/report.txt')).toMatch(/test files +1 failed/);
  expect(await run('docs', 'wern')).toEqual([like({ type: 'error' }), ended(1)]);
});
