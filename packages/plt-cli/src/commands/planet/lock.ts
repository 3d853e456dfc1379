import { statSync } from 'node:fs';
import {
  addHardLink,
  formatSpec,
  LOCK_FILE,
  type LockedPackage,
  type LockOptions,
  lockRequests,
  type LockResult,
  mirrorLock,
  packageId,
  readLock,
  removeHardLink,
} from '@plt/planet-client';
import { isAbsolute, realPath, relative } from '@plt/system';
import { formatLocation, UserError } from '@plt/user-error';
import { type PackageWords, versionOf } from './package-words.ts';
import { openWorkspace, type PlanetWorkspace } from './workspace.ts';

export interface LockFlags {
  update?: boolean | string[];
  allowClashes?: boolean;
  check?: boolean;
}

const RUN_LOCK = 'run `plt planet lock`';

export async function lock({ check, ...flags }: LockFlags): Promise<void> {
  const result = await relock(await openWorkspace(), { ...flags, offline: check, dryRun: check });
  if (check && (result.changed || result.missing.length > 0)) {
    const details = [...changeLines(result), ...missingLines(result)].map((line) => `\n  ${line}`).join('');
    throw new UserError(`${LOCK_FILE} is out of date${details}`, { hint: RUN_LOCK });
  }
  report(result);
}

export async function mirror(folder: string): Promise<void> {
  const workspace = await openWorkspace();
  const current = readLock(workspace.root);
  if (!current) throw new UserError(`there is no ${LOCK_FILE} to mirror`, { hint: RUN_LOCK });
  console.log(`${folder} holds the archives of ${count(await mirrorLock(current, folder, workspace))}`);
}

export async function link(words: PackageWords, path: string): Promise<void> {
  const pkg = versionOf(words);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`cannot link ${packageId(pkg)} to ${path}: there is no such folder`);
  }
  const workspace = await openWorkspace();
  const inside = relative(realPath(workspace.root), realPath(path)) || '.';
  if (!workspace.env.PLTPLANETDIR && !isAbsolute(inside) && inside.split('/')[0] !== '..') {
    return report(
      await relock(workspace, { relink: { ...pkg, link: inside }, offline: true, allowClashes: true }),
    );
  }
  await addHardLink(workspace.repository, pkg, path);
  console.log(`Linked ${packageId(pkg)} to ${path}`);
  if (!workspace.env.PLTPLANETDIR) {
    console.error(
      `warning: ${path} is outside the workspace, so the link is not locked and builds do not use it`,
    );
  }
}

export async function unlink(words: PackageWords, { quiet }: { quiet?: boolean }): Promise<void> {
  const pkg = versionOf(words);
  const workspace = await openWorkspace();
  const locked = workspace.env.PLTPLANETDIR ? undefined : readLock(workspace.root);
  if (locked?.packages.some((each) => each.link !== undefined && packageId(each) === packageId(pkg))) {
    report(await relock(workspace, { relink: pkg, offline: true, allowClashes: true }));
  } else if (await removeHardLink(workspace.repository, pkg)) {
    console.log(`Unlinked ${packageId(pkg)}`);
  } else if (!quiet) {
    throw new UserError(`there is no development link for ${packageId(pkg)}`, {
      hint: '`plt planet show` lists them',
    });
  }
}

function relock(workspace: PlanetWorkspace, options: Partial<LockOptions>): Promise<LockResult> {
  return lockRequests(workspace.root, workspace.requests(), { ...workspace, ...options });
}

function report(result: LockResult): void {
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
  for (const line of changeLines(result)) console.log(line);
  for (const line of missingLines(result)) console.error(`warning: ${line}; ${RUN_LOCK}`);
  const { packages } = result.lock;
  if (result.changed) console.log(`Wrote ${LOCK_FILE}, with ${count(packages)}`);
  else if (packages.length > 0) console.log(`${LOCK_FILE} is up to date, with ${count(packages)}`);
  else if (result.missing.length === 0) console.log('The workspace requires no PLaneT packages');
}

function changeLines({ added, removed }: LockResult): string[] {
  const describe = (pkg: LockedPackage): string =>
    packageId(pkg) + (pkg.link === undefined ? '' : ` -> ${pkg.link}`);
  return [...removed.map((pkg) => `- ${describe(pkg)}`), ...added.map((pkg) => `+ ${describe(pkg)}`)];
}

function missingLines({ missing }: LockResult): string[] {
  return missing.map(
    ({ spec, location }) => `${formatLocation(location)}: ${formatSpec(spec)} is not locked`,
  );
}

function count(packages: LockedPackage[]): string {
  return `${packages.length} package${packages.length === 1 ? '' : 's'}`;
}
