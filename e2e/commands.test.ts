import { beforeAll, describe, expect, test } from 'vitest';
import { createWorkspace, type RunOptions, type Workspace } from './harness/index.ts';

const racket = (...forms: string[]) => `#lang racket/base\n${forms.join('\n')}\n`;
const info = (...forms: string[]) => `#lang info\n${forms.join('\n')}\n`;
const announcing = (name: string) =>
  `(provide ${name}) (define (${name} _) (displayln "${name} was called"))`;
const FAILING: RunOptions = { reject: false };

const FILES = {
  'collects/tally/info.rkt': info('(define version "1.2")', `(define tags '(count "sums" 3))`),
  'collects/tally/main.rkt': racket(),
  'collects/tally/private/info.rkt': info('(define name "Inside")'),
  'collects/report/info.rkt': info(
    `(define racket-launcher-names '("report"))`,
    `(define racket-launcher-libraries '("main.rkt"))`,
    '(define install-collection "install.rkt")',
    '(define post-install-collection "install.rkt")',
  ),
  'collects/report/install.rkt': racket(announcing('installer'), announcing('post-installer')),
  'collects/report/main.rkt': racket('(require tally)', '(displayln "reported")'),
  'chart-lib/info.rkt': info('(define collection "chart")'),
  'chart-lib/main.rkt': racket(),
};

const compiled = (workspace: Workspace) =>
  workspace.list().flatMap((file) => /([^/]+)\/compiled\/main_rkt\.zo$/.exec(file)?.[1] ?? []);

describe('setup-plt without Nx', () => {
  let workspace: Workspace;
  const setupPlt = (args: string[], options?: RunOptions) => workspace.run('setup-plt', args, options);
  beforeAll(async () => {
    workspace = await createWorkspace(FILES, { bare: true });
  });

  test('it sets up only what is chosen', async () => {
    expect((await setupPlt(['--only'])).stdout).toBe('no collections to set up');
    await setupPlt(['--pkgs', 'chart-lib']);
    expect(compiled(workspace)).toEqual(['chart-lib']);
    await setupPlt(['tally/private'], { cwd: 'collects/report' });
    expect(compiled(workspace)).toEqual(['chart-lib', 'tally']);
    const { stderr } = await setupPlt(['-pl', 'taly'], FAILING);
    expect(stderr).toMatch(/there is no collection `taly`.*Press Enter/s);
  });

  test('each of -n, -x, -i and -I leaves out its step, and letters combine', async () => {
    expect((await setupPlt(['-nxiI'])).output).not.toContain('was called');
    expect([compiled(workspace), workspace.list('dist')]).toEqual([['chart-lib', 'tally'], []]);
    const post = await setupPlt(['-nxi', 'report']);
    expect(post.output.match(/\S+ was called/g)).toEqual(['post-installer was called']);
    const rest = await setupPlt(['-IDKj', '1', '-l', 'report']);
    expect(rest.output.match(/\S+ was called/g)).toEqual(['installer was called']);
    expect((await workspace.run(workspace.path('dist/bin/report'))).stdout).toBe('reported');
  });

  test('-c deletes bytecode and builds nothing', async () => {
    // The launcher in this folder has the collection's name, and must not be taken for an archive.
    expect((await setupPlt(['-c', 'report'], { cwd: 'dist/bin' })).output).not.toContain('was called');
    expect(compiled(workspace)).toEqual(['chart-lib', 'tally']);
  });

  test.each(['-v', '-m', '-r'])('%s names each module, in plain lines for a pipe', async (flag) => {
    workspace.write('chart-lib/main.rkt', racket(`"${flag}"`));
    // The harness strips colours, so the output goes through a file.
    await workspace.run('sh', ['-c', 'setup-plt "$1" chart | cat > ../piped', 'sh', flag]);
    const stdout = workspace.read('../piped');
    expect(stdout).toContain('compiling chart-lib/main.rkt\n');
    expect([...stdout].filter((mark) => mark < ' ' && mark !== '\n')).toEqual([]);
  });

  test('a flag that has no effect says so, and one that is unsupported or wrong is refused', async () => {
    const { stdout } = await setupPlt(['-de', '--only']);
    expect(stdout).toMatch(/-d has no effect.*extensions are not built/s);
    for (const [args, message] of [
      [['--trust-zos'], '--trust-zos is a flag of `raco setup` that setup-plt does not support'],
      [['-nU'], '--no-user is a flag of `raco setup`'],
      [['--mode', 'drracket'], 'Allowed choices are errortrace'],
      [['-nZ'], "unknown option '-Z'"],
      [['-P', 'ann', 'tally.plt', '1', '0'], 'ann/tally.plt:1:0 is not locked'],
      [['-j', '0'], 'a whole number from 1 up'],
    ] as const) {
      const { stderr, exitCode } = await setupPlt([...args], FAILING);
      expect([stderr, exitCode]).toEqual([expect.stringContaining(message), 1]);
    }
  });

  test('a terminal gets a progress line, and colour unless NO_COLOR is set', async () => {
    const inTerminal = async (env: RunOptions['env']) => {
      workspace.remove('chart-lib/compiled');
      const args =
        process.platform === 'linux'
          ? ['-qec', 'setup-plt chart', '../screen']
          : ['-q', '../screen', 'setup-plt', 'chart'];
      await workspace.run('script', args, { env });
      return workspace.read('../screen');
    };
    expect(await inTerminal({ TERM: 'xterm' })).toContain('\x1b[32m');
    const plain = await inTerminal({ TERM: 'xterm', NO_COLOR: '1' });
    expect(plain).toMatch(/\r\[\d+\/\d+\] chart-lib\//);
    expect(plain).not.toContain('\x1b[3');
  });

  test('an error stops only its collection, unless --fail-fast; -p then waits for Enter', async () => {
    workspace.write('chart-lib/main.rkt', racket('(oops)'));
    const fast = await setupPlt(['--fail-fast', '-j', '1'], FAILING);
    expect([fast.exitCode, fast.output.includes('was called')]).toEqual([1, false]);

    const { stdout, stderr, exitCode } = await setupPlt(['-p'], { input: '\n', reject: false });
    expect(stdout).toContain('installer was called');
    expect(stderr).toMatch(/chart-lib\/main\.rkt:2:1: oops: unbound identifier.*Press Enter/s);
    expect(exitCode).toBe(1);
  });
});

describe('setup-plt in an Nx workspace', () => {
  let workspace: Workspace;
  beforeAll(async () => {
    workspace = await createWorkspace(FILES, { pluginOptions: { outputs: { bin: 'out' } } });
  });

  test('setup() from the library follows nx.json, and setup-plt finds its work done', async () => {
    workspace.write(
      'build.mjs',
      `import { getInfo, setup } from 'nx-plugin-plt/setup-engine';
      const options = { specificCollections: [['report']], callInstall: false, callPostInstall: false };
      const { success, projects } = await setup({ ...options, makeDocIndex: true });
      const name = (await getInfo(['tally', 'private'])).string('name');
      console.log(JSON.stringify([success, projects, name, await getInfo('racket/private')]));`,
    );
    const { stdout } = await workspace.run('node', ['build.mjs']);
    expect(JSON.parse(stdout)).toEqual([true, ['tally', 'report'], 'Inside', null]);
    expect(['out/report', 'dist/docs/index.html'].map((file) => workspace.exists(file))).toEqual([
      true,
      true,
    ]);
    expect((await workspace.run('setup-plt', ['-iI', 'report'])).stdout).toContain(
      '2 collections up to date',
    );
  });

  test('-A installs an archive, --force overlooks what it requires, and -a aims at the installation', async () => {
    const source = await createWorkspace({
      'collects/needed/info.rkt': info(`(define version "1.0")`),
      'collects/extra/info.rkt': info(`(define requires '(("needed")))`),
      'collects/extra/main.rkt': racket(),
    });
    const archive = source.path('extra.bundle');
    await source.plt(['pack', '--collect', archive, 'extra']);
    const refused = await workspace.run('setup-plt', ['-A', archive], FAILING);
    expect([refused.exitCode, refused.stderr]).toEqual([1, expect.stringContaining('needed')]);
    await workspace.run('setup-plt', ['--force', '-A', archive]);
    expect(compiled(workspace)).toContain('extra');

    // A Racket whose main `collects` is a temporary folder, so that the real installation is not written to.
    const ask = '(require setup/dirs) (display (find-collects-dir))';
    const real = (await workspace.run('racket', ['-n', '-l', 'racket/base', '-e', ask])).stdout;
    const main = source.path('../main/collects');
    source.write({
      '../main/collects/.keep': '',
      '../main/racket': `#!/bin/sh\nexec racket -X '${main}' -S '${real}' "$@"\n`,
    });
    await source.run('chmod', ['+x', '../main/racket']);
    const other = await createWorkspace({}, { pluginOptions: { racket: source.path('../main/racket') } });
    const lookup = `import('nx-plugin-plt/setup-engine').then(async ({ collectionLookup }) =>
      console.log((await collectionLookup('.')).installationFolders.collects))`;
    expect((await other.run('node', ['-e', lookup])).stdout).toBe(main);
    await other.run('setup-plt', ['-a', '--force', archive]);
    expect([source.exists(`${main}/extra/main.rkt`), other.exists('collects')]).toEqual([true, false]);
  });

  test('plt info prints fields as Racket writes them, or as JSON', async () => {
    const print = async (...args: string[]) => (await workspace.plt(['info', ...args], FAILING)).output;
    expect(await print('tally')).toBe('version: "1.2"\ntags: (count "sums" 3)');
    expect(JSON.parse(await print('tally', '--json'))).toEqual({
      version: '1.2',
      tags: ['count', 'sums', 3],
    });
    expect(await print('tally/private', 'name')).toBe('"Inside"');
    expect(JSON.parse(await print('setup', 'raco-commands', '--json')).flat()).toContain('setup');
    expect(await print('tally', 'nome')).toMatch(/no field `nome`\n.*version, tags/);
    expect(await print('taly')).toContain('there is no collection `taly`');
    expect(await print('tally/../report')).toContain('is not a collection path');
  });

  test('every command has help with an example', async () => {
    const help = async (...words: string[]) => (await workspace.plt([...words, '--help'])).stdout;
    const commandsIn = (text: string) =>
      [
        ...(/^Commands:\n(.*?)(\n\n|$(?!\n))/ms.exec(text)?.[1] ?? '').matchAll(/^ {2}(?!help)([a-z-]+)/gm),
      ].map(([, name = '']) => name);
    const commands = commandsIn(await help());
    expect(commands).toEqual(expect.arrayContaining(['setup', 'planet', 'doctor']));
    const planet = commandsIn(await help('planet')).map((name) => ['planet', name]);
    for (const words of [[], ...commands.map((name) => [name]), ...planet])
      expect(await help(...words), words.join(' ')).toMatch(/Examples?:\n.*plt /);
    expect((await workspace.run('setup-plt', ['-h'])).stdout).toMatch(/Examples:\n +setup-plt/);
  });
});

describe('plt doctor', () => {
  test('it passes a sound workspace, and says when Racket is missing', async () => {
    const workspace = await createWorkspace({
      ...FILES,
      'collects/net/mine.rkt': racket(),
      'plot-lib/info.rkt': info(
        '(define collection "drawing")',
        `(define deps '(("base" #:version "8.0") "racket" "chart-lib" ("only-there" #:platform "win32\\\\x86_64")))`,
      ),
    });
    expect(new Set((await workspace.plt(['doctor'])).stdout.match(/^\S+/gm))).toEqual(new Set(['ok']));
    workspace.write('nx.json', '{"plugins": [{"plugin": "nx-plugin-plt", "options": {"racket": "absent"}}]}');
    const { stdout, exitCode } = await workspace.plt(['doctor'], FAILING);
    expect(stdout).toMatch(/^problem +Racket: .*no executable `absent`.*\n +fix: install it/);
    expect(exitCode).toBe(1);
  });

  test('it names each fault with its fix', async () => {
    const workspace = await createWorkspace({
      'nx.json': '{}',
      '.gitignore': 'node_modules\n.nx\n',
      'collects/json/main.rkt': racket(),
      'collects/rackunit/main.rkt': racket(),
      'collects/tally/main.rkt': racket(),
      '../elsewhere/tally/main.rkt': racket(),
      'collects/broken/info.rkt': info('(define version "1" "2")'),
      'app/info.rkt': info(`(define deps '("base" "no-such-lib"))`),
    });
    const env = { PLTCOLLECTS: `${workspace.path('../elsewhere')}:` };
    const { stdout, exitCode } = await workspace.plt(['doctor'], { env, reject: false });
    for (const finding of [
      /problem +plugin: nx\.json does not list.*\n +fix: .*nx-plugin-plt:init/,
      /problem +ignore rules: .*\n +fix: add to \.gitignore: compiled\/ \/dist\/bin \/dist\/plt \/dist\/docs\n/,
      /problem +info files: collects\/broken\/info\.rkt:2:0: .*\n +fix: /,
      /problem +shadowing: collects\/json\/main\.rkt is hidden by .*\n +fix: rename/,
      /problem +shadowing: collects\/tally\/main\.rkt is hidden by .*elsewhere.*\n +fix: .*PLTCOLLECTS/,
      /warning +shadowing: collects\/rackunit\/main\.rkt hides the installed .*\n +fix: /,
      /problem +dependencies: app\/info\.rkt:2:0: .*\n +fix: run `plt pkg lock`/,
    ])
      expect(stdout).toMatch(finding);
    expect(exitCode).toBe(1);
  });
});
