// The definition of `plt`. The reference in docs/ is generated from it.
import { Command } from 'commander';
import { register as ci } from './commands/ci.ts';
import { register as docs } from './commands/docs.ts';
import { register as doctor } from './commands/doctor.ts';
import { register as env } from './commands/env.ts';
import { register as exe } from './commands/exe.ts';
import { register as exec } from './commands/exec.ts';
import { register as info } from './commands/info.ts';
import { register as init } from './commands/init.ts';
import { register as link } from './commands/link.ts';
import { register as newPackage } from './commands/new.ts';
import { register as pack } from './commands/pack.ts';
import { register as pkg } from './commands/pkg.ts';
import { register as pkgCreate } from './commands/pkg-create.ts';
import { register as planet } from './commands/planet.ts';
import { register as run } from './commands/run.ts';
import { register as setup } from './commands/setup.ts';
import { register as store } from './commands/store.ts';
import { register as test } from './commands/test.ts';
import { register as unpack } from './commands/unpack.ts';
import { register as watch } from './commands/watch.ts';
import { register as why } from './commands/why.ts';

export function newProgram(): Command {
  return new Command('plt')
    .description('Build, pack and inspect the Racket collections of a workspace')
    .enablePositionalOptions()
    .addHelpText('after', '\nExample:\n  plt setup && plt exec -- racket -l tally');
}

export function declareCommands(program: Command): void {
  for (const register of [
    newPackage,
    init,
    ci,
    setup,
    test,
    run,
    docs,
    watch,
    why,
    exec,
    env,
    link,
    exe,
    pack,
    unpack,
    info,
    pkg,
    pkgCreate,
    planet,
    store,
    doctor,
  ])
    register(program);
}
