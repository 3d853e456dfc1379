// Random test files that do and do not share a file or a port. Cold and after an edit, each prints what it prints under
// `raco test`, and the same is left on the disk. PLT_MODEL_PROGRAMS and PLT_MODEL_SEED give more programs, or other ones.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { expect, test } from 'vitest';
import { EFFECT_LIBRARY, effectProgram, SHARED_FILES } from './differential/effects.ts';
import { testedWorkspace } from './harness/test-runs.ts';
import { Dice } from './model/changes.ts';

const ROUND = 8;
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
const ROUNDS = Math.ceil(Number(process.env.PLT_MODEL_PROGRAMS ?? ROUND) / ROUND);
const SEEDS = Array.from({ length: ROUNDS }, (_, round) => SEED * 1000 + round);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

test.for(SEEDS)(
  'effects are those of running the files in order (seed %i)',
  { timeout: 600_000 },
  async (seed) => {
    const [dice, port, folder] = [new Dice(seed), await freePort(), `collects/effects${seed}`];
    const files = Array.from({ length: ROUND }, (_, id) => `${folder}/file-${id}.rkt`);
    const workspace = await testedWorkspace({
      [`${folder}/effects.rkt`]: EFFECT_LIBRARY,
      ...Object.fromEntries(files.map((file, id) => [file, effectProgram(dice, id, port)])),
    });
    const takeWhatIsLeft = () =>
      SHARED_FILES.map((name) => {
        const file = `${folder}/${name}`;
        const left = workspace.exists(file) && (name !== 'log' || workspace.read(file));
        workspace.remove(file);
        return left;
      });

    for (const edited of [undefined, dice.below(ROUND)]) {
      if (edited !== undefined) workspace.write(files[edited], effectProgram(dice, edited, port));
      const { stdout } = await workspace.plt(['test', '-x', '-j', '3', '--json'], { reject: false });
      const { results } = stdout
        .split('\n')
        .map((line) => JSON.parse(line))
        .find(({ type }) => type === 'tests');
      const ours = files.map((file) => {
        const { status, output } = results.find((result) => result.file === file);
        return { passed: status === 'passed', output: output.trimEnd() };
      });
      const left = takeWhatIsLeft();

      const raco = await workspace.run('raco', ['test', '--process', '--table', '--quiet', ...files], {
        reject: false,
      });
      const expected = files.map((file, id) => ({
        // The table has a count of failures before the count of checks, unless there is none.
        passed: new RegExp(`^ *\\d+ ${file}$`, 'm').test(raco.stdout),
        output: new RegExp(`^file ${id}(\\n(?!file |raco test|[ \\d]+ \\S*collects).+)*`, 'm').exec(
          raco.stdout,
        )?.[0],
      }));
      expect({ results: ours, left }, raco.output).toEqual({ results: expected, left: takeWhatIsLeft() });
    }
  },
);
