// Sets up the example workspace through Nx, runs its launcher, and sets it up again from the cache.
import { rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { CHECKOUT } from './package/checkout.ts';
import { isolatedEnvironment } from './sandbox/environment.ts';
import { installFromCheckout } from './sandbox/installation.ts';
import { removeBytecode } from './workspaces/outputs.ts';

const EXAMPLE = 'examples/bookkeeping';
const root = join(CHECKOUT, EXAMPLE);

/** The first run should have work to do, however often the demo has run. */
function removeOutputs(): void {
  removeBytecode(join(root, 'collects'));
  for (const name of ['.nx', '.setup-plt', 'dist'])
    rmSync(join(root, name), { recursive: true, force: true });
}

async function show(caption: string, command: string, args: string[]): Promise<void> {
  console.log(`\n# ${caption}\n$ ${[command, ...args].join(' ')}`);
  const env = isolatedEnvironment(join(root, '.nx/demo'));
  const { exitCode, shortMessage, failed } = await execa(command, args, {
    cwd: root,
    env: {
      ...env,
      PATH: `${join(root, 'node_modules/.bin')}${delimiter}${env.PATH}`,
      TERM: process.env.TERM,
      NO_COLOR: process.env.NO_COLOR,
    },
    extendEnv: false,
    stdio: 'inherit',
    reject: false,
  });
  if (!failed) return;
  console.error(shortMessage);
  process.exit(exitCode ?? 1);
}

console.log(`Building the plugin into ${EXAMPLE}/node_modules`);
removeOutputs();
await installFromCheckout(root);
await show('Compile the four collections and make the launcher', 'nx', ['run-many', '-t', 'setup']);
await show('Run the launcher', 'dist/bin/balance', ['household.journal']);
await show('Nothing has changed, so the results come from the cache', 'nx', ['run-many', '-t', 'setup']);
console.log(`\nTo go on by yourself: cd ${EXAMPLE} && npx plt --help`);
