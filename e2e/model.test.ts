// PLT_MODEL_STEPS and PLT_MODEL_SEED make the history longer, or another one.
import { afterEach, describe, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { observe } from './harness/observe.ts';
import { closeWorkspaces } from './harness/workspace.ts';
import { Dice } from './model/changes.ts';
import { History } from './model/history.ts';
import { builds, compiledModules, fileOf, filesOf, outputsOf, valueOf, type Model } from './model/model.ts';

const STEPS = Number(process.env.PLT_MODEL_STEPS ?? 10);
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
const STEPS_BETWEEN_CLEAN_BUILDS = 10;

/** Brings the workspace up to date, and says whether the build succeeded. */
type Build = () => Promise<{ success: boolean; output: string }>;

const command =
  (workspace: Workspace, program: string, args: string[], env = {}): Build =>
  async () => {
    const { exitCode, output } = await workspace.run(program, args, { reject: false, env });
    return { success: exitCode === 0, output };
  };

const FRONTS: Record<string, (workspace: Workspace) => Build> = {
  Nx: (workspace) => command(workspace, 'nx', ['run-many', '-t', 'setup']),
  'Nx with its daemon': (workspace) =>
    command(workspace, 'nx', ['run-many', '-t', 'setup'], { NX_DAEMON: 'true' }),
  'plt setup': (workspace) => command(workspace, 'plt', ['setup']),
  'plt watch': watching,
};

/** Saves a module of its own after each step. Once that has been rebuilt twice, the step has been too. */
function watching(workspace: Workspace): Build {
  let ticks = 0;
  let watcher: ReturnType<Workspace['start']> | undefined;
  return async () => {
    watcher ??= workspace.start('plt', ['watch']);
    if (ticks === 0) await watcher.waitFor(/^watching.*\n/m);
    let output = '';
    for (let round = 0; round < 2; round++) {
      const tick = `collects/clock/tick${++ticks}.rkt`;
      workspace.write(tick, "(module tick '#%kernel)");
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
}

const outputsIn = (workspace: Workspace) =>
  workspace.list().filter((file) => /^collects\/(?!clock\/).*compiled\/|^dist\//.test(file));

async function expectAsModelled(workspace: Workspace, model: Model, success: boolean) {
  const modules = compiledModules(model);
  const { values, fromSource } = await observe(
    workspace,
    modules.map((module) => `(file "${fileOf(module)}") value${module.id}`),
  );
  expect(success).toBe(builds(model));
  expect(values).toEqual(modules.map((module) => String(valueOf(model, module) ?? 'error')));
  if (success) expect(fromSource).toEqual([]);
}

/** The model's idea of a clean build is itself held against `raco setup` in a new folder. */
async function expectRacoToAgree(model: Model) {
  const clean = await createWorkspace(filesOf(model), { installed: false });
  const env = { PLTADDONDIR: clean.path('.setup-plt/addon') };
  const collections = [...new Set(model.modules.map(({ collection }) => collection))];
  await clean.run('raco', ['link', '--root', 'collects'], { env });
  const flags = ['--no-docs', '--no-pkg-deps', '--avoid-main', '-j', '1'];
  const { exitCode } = await clean.run('raco', ['setup', ...flags, '-l', ...collections], {
    env,
    reject: false,
  });
  await expectAsModelled(clean, model, exitCode === 0);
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
      const workspace = await createWorkspace({
        '.gitignore': 'node_modules\ncompiled/\ndist/\n.nx/\n/.setup-plt\nclock/\n',
      });
      const history = new History(workspace, new Dice(seed));
      const build = FRONTS[front](workspace);
      for (let step = 0; step <= STEPS; step++) {
        if (step > 0) await history.step();
        const { success, output } = await build();
        try {
          await expectAsModelled(workspace, history.model, success);
          if (success) expect(outputsIn(workspace)).toEqual(outputsOf(history.model));
          // The check after Nx's tasks would put a false hit right, but there must be none.
          expect(output).not.toContain('compiled again');
          // Nx falls back on running without its daemon if that stops.
          if (front.includes('daemon')) expect(workspace.exists(workspace.daemonRecord)).toBe(true);
          if (step > 0 && step % STEPS_BETWEEN_CLEAN_BUILDS === 0) await expectRacoToAgree(history.model);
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
