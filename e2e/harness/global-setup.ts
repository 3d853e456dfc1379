// Installs the package once per test run. While developing, PLT_E2E_INSTALL=FOLDER swaps the tarball for a
// quick build into that folder, and PLT_E2E_KEEP=1 keeps the tests' workspaces.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { TestProject } from 'vitest/node';
import { writeTarball } from '../../tools/package/tarball.ts';
import { installFromCheckout, installWithNx } from '../../tools/sandbox/installation.ts';
import { compilePrograms } from './compiled-programs.ts';
import { writeNxPreload } from './quick-nx.ts';
import { writeRacketWrappers } from './racket-log.ts';

declare module 'vitest' {
  export interface ProvidedContext {
    /** The temporary folder of this test run. */
    scratch: string;
    installation: string;
    /** Absent from the disk after a quick build. */
    tarball: string;
    racketWrappers: string;
    /** A store that has the bytecode of our own Racket programs. */
    programs: string;
    /** NODE_OPTIONS for every command. */
    nodeOptions: string | undefined;
  }
}

export default async function setup(project: TestProject): Promise<() => void> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'plt-e2e-')));
  const { PLT_E2E_INSTALL: reused, PLT_E2E_KEEP: keep } = process.env;
  const installation = reused ? resolve(reused) : join(scratch, 'installation');
  const tarball = join(scratch, 'nx-plugin-plt.tgz');
  const racketWrappers = join(scratch, 'racket-wrappers');
  const teardown = (): void => {
    if (keep) console.log(`The workspaces are kept in ${scratch}`);
    else rmSync(scratch, { recursive: true, force: true });
  };

  try {
    writeRacketWrappers(racketWrappers);
    if (reused) {
      await installFromCheckout(installation);
    } else {
      await writeTarball(tarball);
      await installWithNx(installation, [tarball]);
    }
    const asItIs = process.env.PLT_TESTS === 'all';
    project.provide(
      'nodeOptions',
      asItIs ? undefined : writeNxPreload(join(scratch, 'preload'), installation),
    );
    project.provide('programs', await compilePrograms(installation, join(scratch, 'programs')));
  } catch (error) {
    teardown();
    throw error;
  }
  project.provide('scratch', scratch);
  project.provide('installation', installation);
  project.provide('tarball', tarball);
  project.provide('racketWrappers', racketWrappers);
  return teardown;
}
