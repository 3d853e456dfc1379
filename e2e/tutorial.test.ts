// Follows docs/tutorial.md from the install to a push, and then runs the workflow's commands in a clone.
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { CHECKOUT } from '../tools/package/checkout.ts';
import { writeTarball } from '../tools/package/tarball.ts';
import { createWorkspace } from './harness/index.ts';

const read = (file: string) => readFileSync(join(CHECKOUT, file), 'utf8');

/** Each block of code, with the text that leads up to it. */
const blocks = [...read('docs/tutorial.md').matchAll(/([^]*?)^```(\w+)\n([^]*?)^```$/gm)].map(
  ([, prose, language, text]) => ({ prose, language, text }),
);

/** A `console` block shows what each command prints, and an `sh` block has only commands. */
function commandsIn({ language, text }: (typeof blocks)[number]): { line: string; shown?: string }[] {
  if (language === 'sh')
    return text
      .trim()
      .split('\n')
      .map((line) => ({ line }));
  const commands = language === 'console' ? text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm) : [];
  return [...commands].map(([, line, shown]) => ({ line, shown }));
}

const withoutTimes = (text: string) =>
  text
    .replace(/^slowest .*\n( .*\n)*/m, '')
    .replace(/[\d.]+ s\b/g, 'N s')
    .trim();

test("the README's first commands are the tutorial's", () => {
  const [, block] = /^```sh\n([^]*?)\n```/m.exec(read('README.md')) ?? [];
  const lines = block.split('\n').map((line) => line.replace(/\s+#.*/, ''));
  expect(blocks.flatMap(commandsIn).map(({ line }) => line)).toEqual(expect.arrayContaining(lines));
});

test('the tutorial prints what it shows, and its push passes the workflow', async () => {
  // The workspace stands for the checkout in which `npm run package` has run.
  const checkout = await createWorkspace({}, { bare: true, installed: false });
  const tarball = inject('tarball');
  if (!existsSync(tarball)) await writeTarball(tarball);
  mkdirSync(checkout.path('dist'));
  symlinkSync(tarball, checkout.path('dist/nx-plugin-plt.tgz'));
  const [prefix, remote] = [checkout.path('../npm'), checkout.path('../remote/hello.git')];
  await checkout.run('git', ['init', '--quiet', '--bare', remote]);
  const env = {
    PATH: `${join(prefix, 'bin')}${delimiter}${checkout.env.PATH}`,
    npm_config_prefix: prefix,
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  let cwd = '.';
  const shell = (line: string, reject = true) => checkout.run('sh', ['-c', line], { cwd, env, reject });

  for (const block of blocks) {
    const [, saved] = /Save it as `(.*?)`/.exec(block.prose) ?? [];
    if (saved) checkout.write(join(cwd, saved), block.text);
    const [, edited, from, to] = /In `(.*?)`, change `(.*?)` to `(.*?)`/.exec(block.prose) ?? [];
    if (edited) checkout.write(join(cwd, edited), checkout.read(join(cwd, edited)).replace(from, to));
    for (const { line, shown } of commandsIn(block)) {
      if (line.startsWith('cd ')) cwd = join(cwd, line.slice(3));
      else if (shown !== undefined) {
        const { output, exitCode } = await shell(`${line} 2>&1`, false);
        expect([withoutTimes(output), exitCode], line).toEqual([
          withoutTimes(shown),
          shown.includes('FAIL') ? 1 : 0,
        ]);
      } else if (line !== 'npm run package') await shell(line.replace(/git@\S+/, '../remote/hello.git'));
    }
  }
  expect((await shell('git status --porcelain')).stdout).toBe('');

  cwd = '../runner/hello';
  await checkout.run('git', ['clone', '--quiet', remote, cwd]);
  // Like a runner, the clone has only the copy of `plt` that was pushed.
  env.PATH = checkout.env.PATH ?? '';
  const { steps } = parse(checkout.read(`${cwd}/.github/workflows/racket.yml`)).jobs.build;
  const lines: string[] = steps.flatMap(({ run }: { run?: string }) => run ?? []);
  expect(blocks.at(-1)?.text.trim().split('\n')).toEqual(lines);
  const { output } = await shell(lines.join(' && '));
  expect(output).toMatch(/^test files +3 reused\nmanuals +1 reused\ntests +2 tests passed\n[^]*^Passed in/m);
});
