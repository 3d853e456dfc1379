import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program in the checkout, and ends this process if it fails. */
export function run(program, args, env = {}) {
  const { status, error } = spawnSync(program, args, {
    cwd: CHECKOUT,
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
  if (error) fail(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs Node with each list of arguments in turn, beside other work. Says whether all have succeeded. */
export async function runInTurn(steps) {
  for (const args of steps) {
    const [status] = await once(spawn(process.execPath, args, { cwd: CHECKOUT, stdio: 'inherit' }), 'exit');
    if (status !== 0) return false;
  }
  return true;
}

export function succeeds(program, args) {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}
