import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, fail, run } from './command.js';

/** Installs what the lockfile names, with the pinned pnpm. npm fetches that, so nothing is installed globally. */
export function installDependencies({ onlyToBuild = false }) {
  if (!process.features.require_module) {
    fail(`Node 20.19, or 22.12 or later, is needed, but this is ${process.version}.`);
  }
  if (isInstalled()) return;
  const { devDependencies } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
  // Before it prepares a git dependency, npm installs the root's tools. Only the packages' libraries are missing.
  const hasTools = onlyToBuild && existsSync(join(CHECKOUT, 'node_modules/.package-lock.json'));
  const pnpm = ['exec', '--yes', `--package=pnpm@${devDependencies.pnpm}`, '--', 'pnpm'];
  const flags = ['--frozen-lockfile', '--ignore-scripts', '--config.confirm-modules-purge=false'];
  run('npm', [...pnpm, 'install', ...flags, hasTools ? '--prod' : '--prod=false'], {
    // npm prepares a git dependency with --force, which to pnpm means fetching every platform's binaries.
    npm_config_force: 'false',
    npm_config_global: 'false',
  });
}

/** pnpm keeps a copy of the lockfile that it last installed. */
function isInstalled() {
  const installed = join(CHECKOUT, 'node_modules/.pnpm/lock.yaml');
  return (
    existsSync(installed) && readFileSync(installed).equals(readFileSync(join(CHECKOUT, 'pnpm-lock.yaml')))
  );
}
