// A release's packages come with bytecode. `raco setup` keeps it if it fits, and otherwise compiles it again.
import { readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { writeFolder, type Content } from '@plt/catalog-client';
import { runRacket, userEnvironment, type Toolchain } from '@plt/racket-bridge';
import { isAbsolute, join, relative } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';

export interface BuiltPackage {
  name: string;
  hash: string;
  content(): Promise<Content>;
}

/** Installs the packages with `addon` as Racket's add-on folder, or takes the result from the store. */
export async function installBuilt(
  { store, env: given, events }: Session,
  toolchain: Toolchain,
  addon: string,
  packages: BuiltPackage[],
): Promise<void> {
  const scope = join(addon, toolchain.installationName);
  const key = ['distribution', toolchain.identity, packages.map(({ name, hash }) => [name, hash])];
  const lookup = await store.find<{ executables: string[] }>({ key, current: () => '' });
  const stored = Object.entries(lookup.found?.files ?? {});
  if (lookup.found && stored.every(([path]) => !isAbsolute(path) && !path.split(/[/\\]/).includes('..'))) {
    const { executables } = lookup.found.result;
    writeFolder(
      new Map(stored.map(([path, bytes]) => [path, { bytes, executable: executables.includes(path) }])),
      scope,
    );
    return setOneTime(scope);
  }

  const start = { executable: toolchain.executable, env: { ...userEnvironment(given), PLTADDONDIR: addon } };
  const raco = async (args: string[]): Promise<string | undefined> =>
    (await runRacket({ ...start, args: ['-N', 'raco', '-l-', 'raco', ...args] })).failure;
  const folders = packages.map(({ name }) => join(addon, 'sources', name));
  await Promise.all(
    packages.map(async ({ name, content }) => writeFolder(await content(), join(addon, 'sources', name))),
  );
  const install = [
    'pkg',
    'install',
    '--batch',
    '--scope',
    'user',
    '--no-setup',
    '--deps',
    'force',
    '--force',
    '--copy',
  ];
  const refusal = await raco([...install, ...folders]);
  if (refusal !== undefined)
    throw new UserError(`cannot install the packages that Racket lacks:\n${refusal}`);
  setOneTime(scope);
  const setup = ['setup', '--avoid-main', '--no-docs', '--no-pkg-deps', '--no-launcher', '--pkgs'];
  const fault = await raco([...setup, ...packages.map(({ name }) => name)]);
  // A module that helps a manual can fail for want of the manuals' packages, and the rest is still of use.
  if (fault !== undefined)
    return events.warn(`some of their modules did not compile:\n${fault}`, 'dependency');
  const files = filesIn(scope).map((file) => ({ file, path: relative(scope, file) }));
  await lookup.save({
    inputs: {},
    result: { executables: files.flatMap(({ file, path }) => (statSync(file).mode & 0o100 ? path : [])) },
    files: Object.fromEntries(files.map(({ file, path }) => [path, readFileSync(file)])),
  });
}

/** Racket passes over bytecode that is older than its source. */
function setOneTime(folder: string): void {
  const now = new Date();
  for (const file of filesIn(folder)) utimesSync(file, now, now);
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true }).flatMap((entry) =>
    entry.isFile() ? join(entry.parentPath, entry.name) : [],
  );
}
