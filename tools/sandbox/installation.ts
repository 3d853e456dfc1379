// An installation is a folder whose node_modules has Nx and the plugin. Workspaces borrow it through symlinks.
import { existsSync, mkdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { assemblePackage } from '../package/assemble.ts';
import { CHECKOUT, readManifest } from '../package/checkout.ts';
import { installerEnvironment } from './environment.ts';

/** The version of a development dependency that the lockfile holds, as npm takes it: `nx@24.1.1`. */
export function lockedSpecifier(name: string): string {
  return `${name}@${readManifest(join(CHECKOUT, 'node_modules', name)).version}`;
}

/** Installs Nx and the given packages from the registry or from tarballs, as a user would. */
export async function installWithNx(directory: string, specifiers: string[]): Promise<void> {
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'package.json'), '{ "private": true }\n');
  await execa('npm', ['install', '--save-dev', '--ignore-scripts', lockedSpecifier('nx'), ...specifiers], {
    cwd: directory,
    env: installerEnvironment(directory),
    extendEnv: false,
  });
}

/** The quick way, without a registry: the checkout's own Nx, and the plugin built from the present sources. */
export async function installFromCheckout(directory: string): Promise<void> {
  const modules = join(directory, 'node_modules');
  await assemblePackage(join(modules, 'nx-plugin-plt'), { types: false });
  if (!existsSync(join(modules, 'nx')))
    link(realpathSync(join(CHECKOUT, 'node_modules/nx')), join(modules, 'nx'));
  linkCommands(modules);
}

export function linkInstallation(installation: string, workspace: string): void {
  const modules = join(workspace, 'node_modules');
  for (const name of ['nx', 'nx-plugin-plt'])
    link(join(installation, 'node_modules', name), join(modules, name));
  linkCommands(modules);
}

function linkCommands(modules: string): void {
  for (const name of ['nx', 'nx-plugin-plt']) {
    for (const [command, file] of Object.entries(readManifest(join(modules, name)).bin)) {
      link(join('..', name, file), join(modules, '.bin', command));
    }
  }
}

function link(target: string, path: string): void {
  mkdirSync(join(path, '..'), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(target, path);
}
