// An application with ten real dependencies from a catalog on loopback, against installing them with `raco pkg`.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnvironment } from '../sandbox/environment.ts';
import {
  applicationFiles,
  DEPENDENCIES,
  publishPackages,
  uninstallPackages,
} from '../workspaces/catalog-application.ts';
import { bytecodeFiles, listFiles } from '../workspaces/outputs.ts';
import { PackageServer } from '../workspaces/package-server.ts';
import { hidePackages } from '../workspaces/real-packages.ts';
import { writeFiles } from '../workspaces/write-files.ts';
import type { Bench } from './bench.ts';
import { measure, race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { expectSame, printComparisons, progress } from './report.ts';

const PACKAGES = Object.keys(DEPENDENCIES);

export async function benchmarkPackages(bench: Bench): Promise<void> {
  const base = join(bench.scratch, 'packages');
  const server = await PackageServer.start(join(base, 'server'));
  try {
    progress('packages: laying out');
    publishPackages(bench.racket, PACKAGES, server);
    await compare(bench, base, server);
  } finally {
    server.stop();
  }
}

async function compare(bench: Bench, base: string, server: PackageServer): Promise<void> {
  const { racket, runs } = bench;
  const files = applicationFiles(PACKAGES);
  const env = { ...hidePackages(racket, PACKAGES, join(base, 'racket')), PLT_CATALOGS: server.url };
  const locking = new OurCopy(bench, join(base, 'locking'), env);
  await locking.initialise(files);
  await measure('plt', ['pkg', 'lock'], locking);
  const lock = readFileSync(join(locking.cwd, 'pkgs.lock.json'), 'utf8');
  const ours = new OurCopy(bench, join(base, 'ours'), env);
  await ours.initialise({ ...files, 'pkgs.lock.json': lock });

  const [peerBase, config] = [
    join(base, 'peer'),
    uninstallPackages(racket, PACKAGES, join(base, 'peer-racket')),
  ];
  const addon = join(peerBase, 'addon');
  progress('packages: cold');
  const cold = await race(runs, {
    async ours() {
      await ours.clean();
      return ours.nxSetup();
    },
    peer() {
      rmSync(peerBase, { recursive: true, force: true });
      writeFiles(peerBase, files);
      const place = {
        cwd: join(peerBase, 'app'),
        env: { ...isolatedEnvironment(peerBase), ...config, PLTADDONDIR: addon },
      };
      // The hidden packages' launchers are still installed, which is a conflict unless forced.
      const flags = ['--auto', '--no-docs', '--batch', '--force', '--catalog', server.url];
      return measure('raco', ['pkg', 'install', ...flags], place);
    },
  });

  progress('packages: clone');
  server.stop();
  const inClone = (setup: (clone: OurCopy) => Promise<Measurement>) => async (): Promise<Measurement> => {
    rmSync(join(base, 'clone'), { recursive: true, force: true });
    const clone = await ours.cloneWith(join(base, 'clone'));
    const measurement = await setup(clone);
    expectSame(
      '.zo files',
      bytecodeFiles(join(clone.cwd, '.setup-plt/pkgs')),
      bytecodeFiles(join(ours.cwd, '.setup-plt/pkgs')),
    );
    expectSame(
      'lines of output',
      [(await measure('plt', ['exec', '--', 'racket', '-l', 'app'], clone)).stdout.trim()],
      ['ready'],
    );
    return measurement;
  };
  const warm = await race(runs, {
    nx: inClone((clone) => clone.nxSetup()),
    plt: inClone((clone) => clone.pltSetup()),
  });
  printComparisons(`${PACKAGES.length} locked packages, against \`raco pkg install --auto --no-docs\``, [
    { title: 'Cold, with an empty store', ...cold },
    { title: 'Fresh clone, warm store, no server', ours: warm.nx, peer: cold.peer },
    { title: 'The same with `plt setup`', ours: warm.plt, peer: cold.peer },
  ]);

  const [own, theirs] = [join(ours.cwd, '.setup-plt/pkgs'), join(addon, racket.version, 'pkgs')];
  const modulesIn = (folder: string): string[] => listFiles(folder).filter((file) => file.endsWith('.rkt'));
  expectSame('modules', modulesIn(own), modulesIn(theirs));
  console.log(
    `\nBoth fetched the same ${modulesIn(own).length} modules. Ours compiled the ${bytecodeFiles(own).length} ` +
      `that the application reaches, and the peer ${bytecodeFiles(theirs).length}.`,
  );
}
