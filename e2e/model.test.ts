// PLT_MODEL_STEPS and PLT_MODEL_SEED make the history longer, or another one.
import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { writeAtomically } from '../packages/atomic-file/src/index.ts';
import { CacheServer } from '../tools/sandbox/cache-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { observe } from './harness/observe.ts';
import { closeWorkspaces } from './harness/workspace.ts';
import { Dice } from './model/changes.ts';
import { History } from './model/history.ts';
import { builds, compiledModules, fileOf, filesOf, outputsOf, valueOf } from './model/model.ts';

const STEPS = Number(process.env.PLT_MODEL_STEPS ?? 5);
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
const STEPS_BETWEEN_CLEAN_BUILDS = STEPS > 100 ? 50 : Math.min(10, STEPS);

interface Front {
  /** Brings the workspace up to date, and says whether the build succeeded. */
  build(history: History): Promise<{ success: boolean; output: string }>;
  stop?(): Promise<void>;
}

const command = (program: string, args: string[], added = {}): Front => ({
  async build({ workspace, env }) {
    const { exitCode, output } = await workspace.run(program, args, {
      reject: false,
      env: { ...env, ...added },
    });
    return { success: exitCode === 0, output };
  },
});

const FRONTS: Record<string, () => Front> = {
  Nx: () => command('nx', ['run-many', '-t', 'setup']),
  'Nx with its daemon': () => command('nx', ['run-many', '-t', 'setup'], { NX_DAEMON: 'true' }),
  'plt setup': () => command('plt', ['setup']),
  'plt watch': watching,
};

/** Saves a module of its own after each step. Once that has been rebuilt twice, the step has been too. */
function watching(): Front {
  let ticks = 0;
  let running: { watcher: ReturnType<Workspace['start']>; env: string } | undefined;
  const stop = async () => {
    await running?.watcher.stop('SIGTERM');
    running = undefined;
  };
  const build: Front['build'] = async ({ workspace, env }) => {
    // A running program's variables cannot change.
    if (running?.env !== JSON.stringify(env)) await stop();
    if (!running) {
      workspace.remove('collects/clock');
      ticks = 0;
      running = { watcher: workspace.start('plt', ['watch'], { env }), env: JSON.stringify(env) };
      await running.watcher.waitFor(/^watching.*\n/m);
    }
    const { watcher } = running;
    let output = '';
    for (let round = 0; round < 2; round++) {
      const tick = `collects/clock/tick${++ticks}.rkt`;
      // Seen half-written, it would take a round of its own.
      writeAtomically(workspace.path(tick), "(module tick '#%kernel)");
      do output = await watcher.waitFor(/^(rebuilt|failed).*\n/m);
      while (
        round === 0
          ? !workspace.exists(`collects/clock/compiled/tick${ticks}_rkt.zo`)
          : !output.includes(tick)
      );
    }
    for (const tick of [ticks - 3, ticks - 2]) workspace.remove(`collects/clock/tick${tick}.rkt`);
    await watcher.waitFor(ticks > 2 ? /^(rebuilt|failed).*\n/m : /^/);
    return { success: /^rebuilt/m.test(output), output };
  };
  return { build, stop };
}

const outputsIn = (workspace: Workspace) =>
  workspace.list().filter((file) => /^collects\/(?!clock\/).*compiled\/|^dist\//.test(file));

async function expectAsModelled(workspace: Workspace, { model, env }: History, success: boolean) {
  const modules = compiledModules(model);
  const { values, fromSource } = await observe(
    workspace,
    modules.map((module) => `(file "${fileOf(module)}") value${module.id}`),
    env,
  );
  expect(success).toBe(builds(model));
  expect(values).toEqual(modules.map((module) => String(valueOf(model, module) ?? 'error')));
  if (success) expect(fromSource).toEqual([]);
}

/** The model's idea of a clean build is itself held against `raco setup` in a new folder. */
async function expectRacoToAgree(history: History) {
  const { model } = history;
  const clean = await createWorkspace(filesOf(model), { installed: false });
  const env = { ...history.env, PLTADDONDIR: clean.path('.setup-plt/addon') };
  const collections = ['prepared', ...new Set(model.modules.map(({ collection }) => collection))];
  history.furnish(clean);
  await clean.run('raco', ['link', '--root', 'collects'], { env });
  const flags = ['--no-docs', '--no-pkg-deps', '--avoid-main', '-j', '1'];
  const { exitCode } = await clean.run('raco', ['setup', ...flags, '-l', ...collections], {
    env,
    reject: false,
  });
  await expectAsModelled(clean, history, exitCode === 0);
  const launchers = clean.list('.setup-plt/addon').flatMap((file) => /\/bin\/(.*)/.exec(file)?.[1] ?? []);
  const outputs = [
    ...outputsIn(clean),
    ...launchers.flatMap((name) => [`dist/bin/${name}`, `dist/bin/${name}.cmd`]),
  ];
  if (exitCode === 0) expect(outputs.sort()).toEqual(outputsOf(model));
}

afterEach(closeWorkspaces);

describe('after each step of a random history, the workspace behaves as a clean build of it', () => {
  test.for(Object.keys(FRONTS).map((front, index) => ({ front, seed: 100 * SEED + index })))(
    'through $front (seed $seed)',
    { timeout: 60_000 + 30_000 * STEPS },
    async ({ front, seed }) => {
      const remote = await CacheServer.start();
      onTestFinished(() => remote.stop());
      const ignored =
        'node_modules\ncompiled/\ndist/\n.nx/\n/.setup-plt\nclock/\n/given\n/made\n/written\n/links\n';
      const first = await createWorkspace({ '.gitignore': ignored }, { env: remote.env });
      first.env.PLT_STORE = first.path('../store');
      const { build, stop } = FRONTS[front]();
      const history = new History(first, remote, new Dice(seed), async (left) => {
        await stop?.();
        await left.stopDaemon();
      });
      for (let step = 0; step <= STEPS; step++) {
        if (step > 0) await history.step();
        const { workspace } = history;
        const { success, output } = await build(history);
        if (step % 50 === 49) console.log(`${front}: ${step + 1} steps`);
        try {
          await expectAsModelled(workspace, history, success);
          if (success) expect(outputsIn(workspace)).toEqual(outputsOf(history.model));
          // The hook after Nx's tasks would put a false hit right, but nothing may hang on it.
          expect(output).not.toContain('compiled again');
          // Nx falls back on running without its daemon if that stops.
          if (front.includes('daemon')) expect(workspace.exists(workspace.daemonRecord)).toBe(true);
          if (step > 0 && step % STEPS_BETWEEN_CLEAN_BUILDS === 0) await expectRacoToAgree(history);
        } catch (error) {
          console.error(
            `Step ${step} of: ${history.log.slice(-20).join(', ')}\nin ${workspace.root}\n${output}`,
          );
          throw error;
        }
      }
    },
  );
});
