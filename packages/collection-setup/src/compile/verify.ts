// `--verify` for bytecode: each module that was not just compiled is compiled again, in a new process.
import { randomInt } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { differingPart, type Parts } from '@plt/action-cache';
import { writeAtomically } from '@plt/atomic-file';
import { closure, components } from '@plt/collection-graph';
import type { Outcome, Worker, WorkerPool } from '@plt/racket-bridge';
import { join } from '@plt/system';
import type { Session } from '@plt/workspace-session';
import { makeRunFolder } from '../run-folder.ts';
import { differingPieces } from './compare-bytecode.ts';
import type { Freshness } from './freshness.ts';
import { ModuleCache } from './module-cache.ts';
import { removeBytecode } from './prune.ts';

/**
 * Generated names and the order of hash tables follow from what a process did before. So a module that differs is
 * compiled up to this many more times, each in a process that has first used up some of both, or has compiled it before.
 */
const REPEATS = 12;

/** Removes the bytecode that proves wrong, and says whether there was any. `compiled` is what this build has made. */
export async function verifyModules(
  session: Session,
  freshness: Freshness,
  modules: Iterable<string>,
  compiled: Iterable<string>,
): Promise<boolean> {
  const { verification } = session;
  if (!verification) return false;
  const { records, stamps, placement, rejected, inputs } = freshness;
  const isNew = (file: string): boolean =>
    verification.isNew(`${placement.flavour} ${file} ${records.get(file)?.bytecode}`);
  for (const file of compiled) isNew(file);
  const all = closure(modules, (file) => (stamps.has(file) ? freshness.importsOf(file) : []));
  const pool = await session.workers.pool(inputs.installation.toolchain, session.options, placement.mode);
  const task = { rank: 0, pool: { name: 'module', limit: pool.size } };
  const free = Array.from({ length: pool.size }, (_, slot) => slot);
  const wrong: string[] = [];
  const verify = async (file: string): Promise<void> => {
    const slot = free.pop() ?? 0;
    const difference = await differenceIn(file, freshness, pool, slot).finally(() => free.push(slot));
    verification.note('module', file, difference);
    if (difference !== undefined) wrong.push(file);
  };
  await session.workers.stop();
  // A module's bytecode is away while it is verified, so its dependents wait.
  const done = new Map<string, Promise<unknown>>();
  for (const file of components(all, (each) => freshness.importsOf(each)).flat()) {
    const imports = Promise.all(freshness.importsOf(file).map((each) => done.get(each)));
    const isWanted = stamps.has(file) && records.get(file) && isNew(file);
    done.set(file, isWanted ? imports.then(() => session.scheduler.run(task, () => verify(file))) : imports);
  }
  await Promise.all(done.values());
  await session.workers.stop();

  const cache = new ModuleCache(freshness, session.store);
  for (const file of wrong) {
    const { bytecode = '' } = records.get(file) ?? {};
    if ((await cache.find(file))?.result.bytecode === bytecode) await cache.actionFor(file).reject();
    rejected.set(file, bytecode);
  }
  for (const file of wrong) removeBytecode(freshness, file);
  rejected.save();
  records.save();
  return wrong.length > 0;
}

async function differenceIn(
  file: string,
  { inputs, placement }: Freshness,
  pool: WorkerPool,
  slot: number,
): Promise<string | undefined> {
  const [zo = '', dep = ''] = (['zo', 'dep'] as const).map((suffix) =>
    inputs.hashes.absolute(placement.fileOf(file, suffix)),
  );
  const kept = new Map([zo, dep].map((path) => [path, readFileSync(path)]));
  let fault: string | undefined;
  let runs = 0;
  const compile = async (): Promise<Parts> => {
    const run = runs++;
    const worker = pool.take(slot, {
      variables: inputs.variablesFor(file),
      mode: placement.mode,
      fresh: run === 0,
    });
    const once = (): Promise<Outcome> => {
      for (const path of kept.keys()) rmSync(path, { force: true });
      return worker.compile(inputs.hashes.absolute(file), placement.roots, async () => 'ok');
    };
    if (run > 0) await disturb(worker, inputs.workspace.root);
    if (run % 2 === 1) await once();
    const outcome = await once();
    await worker.stop();
    fault ??= outcome.fault?.message;
    const stored = kept.get(zo) ?? Buffer.alloc(0);
    return outcome.fault ? {} : differingPieces(stored, readFileSync(zo));
  };
  try {
    const first = await compile();
    if (fault !== undefined) return `in a new process it does not compile\n  ${fault}`;
    return (await differingPart({}, first, compile, REPEATS)) && 'its bytecode differs';
  } finally {
    for (const [path, bytes] of kept) writeAtomically(path, bytes);
  }
}

async function disturb(worker: Worker, root: string): Promise<void> {
  const folder = makeRunFolder(root);
  const file = join(folder, 'disturb.rkt');
  // A name's number of digits can matter too.
  const count = randomInt(1, 10 ** randomInt(1, 7));
  const work = `(for ([_ ${count}]) (eq-hash-code (gensym)) (generate-temporaries '(x)))`;
  writeAtomically(
    file,
    `(module disturb racket/base (require (for-syntax racket/base)) (begin-for-syntax ${work}))`,
  );
  await worker.compile(file, ['same'], async () => 'ok');
  rmSync(folder, { recursive: true, force: true });
}
