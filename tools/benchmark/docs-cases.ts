// Rendering the manuals of real packages. Both sides start with the packages compiled and no manual touched.
import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '../workspaces/outputs.ts';
import { racoSetupArguments } from '../workspaces/raco-peer.ts';
import { copyPackages, hidePackages } from '../workspaces/real-packages.ts';
import type { Bench } from './bench.ts';
import { measure, type Measurement, type Place } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { PeerCopy, raceWithPeer } from './peer-copy.ts';
import { expectSame, printComparisons, progress } from './report.ts';

const PACKAGES = ['datalog', 'make', 'preprocessor', 'racklog'];
const EDITED = 'pkgs/make/make.scrbl';

export async function benchmarkDocs(bench: Bench): Promise<void> {
  progress('docs: laying out');
  const base = join(bench.scratch, 'docs');
  const env = hidePackages(bench.racket, PACKAGES, join(base, 'racket'));
  const ours = new OurCopy(bench, join(base, 'ours'), env);
  const peers = [1, 2].map((jobs) => new PeerCopy(join(base, `peer-${jobs}`), PACKAGES, jobs, env));
  for (const copy of [ours, ...peers]) {
    copyPackages(bench.racket, PACKAGES, copy.cwd);
    await copy.initialise();
  }
  const plt = (): Promise<Measurement> => measure('plt', ['docs'], ours);
  const nx = (): Promise<Measurement> => measure('nx', ['run-many', '-t', 'docs'], ours);
  const raco = (peer: PeerCopy): Promise<Measurement> => {
    const args = racoSetupArguments(PACKAGES, peer.jobs).filter((word) => word !== '--no-docs');
    return measure('raco', args, peer);
  };

  progress('docs: cold');
  const oursCold = (setup: () => Promise<unknown>, render: typeof plt) => async (): Promise<Measurement> => {
    await ours.clean();
    await setup();
    return render();
  };
  const contenders = { plt: oursCold(() => ours.pltSetup(), plt), nx: oursCold(() => ours.nxSetup(), nx) };
  const cold = await raceWithPeer(bench.runs, contenders, peers, async (peer) => {
    peer.clean();
    for (const name of PACKAGES)
      rmSync(join(peer.cwd, 'pkgs', name, 'doc'), { recursive: true, force: true });
    // With one job, `--no-docs` would compile the manuals' modules too.
    await measure('raco', racoSetupArguments(PACKAGES, 2), peer);
    return raco(peer);
  });

  progress('docs: edit');
  const afterEdit = { plt: () => edited(ours, 'dist/docs', plt), nx: () => edited(ours, 'dist/docs', nx) };
  const edit = await raceWithPeer(bench.runs, afterEdit, peers, (peer) =>
    edited(peer, 'pkgs/make/doc', () => raco(peer)),
  );

  printComparisons(`The manuals of ${PACKAGES.length} packages, against \`raco setup\``, [
    { title: 'Cold, `plt docs`', ours: cold.plt, peer: cold.peer },
    { title: 'Cold, through Nx', ours: cold.nx, peer: cold.peer },
    { title: 'One manual edited, `plt docs`', ours: edit.plt, peer: edit.peer },
    { title: 'One manual edited, through Nx', ours: edit.nx, peer: edit.peer },
  ]);
  const anchors = anchorsIn(join(ours.cwd, 'dist/docs'));
  for (const { cwd } of peers)
    expectSame(
      'anchors and links',
      anchors,
      PACKAGES.flatMap((name) => anchorsIn(join(cwd, 'pkgs', name, 'doc'))),
    );
  console.log(`\nBoth made the same pages, with the same ${anchors.length} anchors and inner links.`);
}

/** It is an error if the pages lack the edit, so that no side wins by skipping work. */
async function edited(
  { cwd }: Place,
  docs: string,
  render: () => Promise<Measurement>,
): Promise<Measurement> {
  const word = `edit${Math.round(performance.now())}`;
  appendFileSync(join(cwd, EDITED), `\n${word}\n`);
  const measurement = await render();
  const folder = join(cwd, docs, 'make');
  if (listFiles(folder).some((file) => readFileSync(join(folder, file)).includes(word))) return measurement;
  throw new Error(`${EDITED} was edited, but ${folder} does not show it`);
}

/** Each page's anchors, and its links within the manual. */
function anchorsIn(docs: string): string[] {
  const marks = /<a (name="[^"]*"|href="(?!\.\.\/)[^":]*")/g;
  return listFiles(docs)
    .filter((file) => /\/.*\.html$/.test(file))
    .flatMap((file) =>
      [...readFileSync(join(docs, file), 'utf8').matchAll(marks)].map(([, mark]) => `${file} ${mark}`),
    );
}
