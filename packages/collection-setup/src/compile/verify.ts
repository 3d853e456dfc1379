// `--verify` for bytecode: each module that was not just compiled is compiled again, in a new process.
import { readFileSync, rmSync } from 'node:fs';
import { differenceOf, type Comparison } from '@plt/action-cache';
import { writeAtomically } from '@plt/atomic-file';
import { closure, components } from '@plt/collection-graph';
import type { WorkerPool } from '@plt/racket-bridge';
import { sha1 } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { isSameBytecode } from './compare-bytecode.ts';
import type { Freshness } from './freshness.ts';
import { ModuleCache } from './module-cache.ts';
import { removeBytecode } from './prune.ts';

/** How a module's new bytecode differs from the old. One that `varies` shows nothing about the cache, for this reason. */
type Difference = { wrong: string; varies?: undefined } | { varies: string; wrong?: undefined };

/** Removes the bytecode that comes out differently, and says whether there was any. `compiled` is what this build has made. */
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
  const differing: string[] = [];
  const verify = async (file: string): Promise<void> => {
    const slot = free.pop() ?? 0;
    const difference = await differenceIn(file, freshness, pool, slot).finally(() => free.push(slot));
    verification.record('module', file, difference?.wrong);
    if (difference?.varies) verification.varying.push(`${file}: ${difference.varies}`);
    if (difference) differing.push(file);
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
  for (const file of differing) {
    const { bytecode = '' } = records.get(file) ?? {};
    if ((await cache.find(file))?.result.bytecode === bytecode) await cache.actionFor(file).reject();
    rejected.set(file, bytecode);
  }
  for (const file of differing) removeBytecode(freshness, file);
  rejected.save();
  records.save();
  return differing.length > 0;
}

async function differenceIn(
  file: string,
  { inputs, placement }: Freshness,
  pool: WorkerPool,
  slot: number,
): Promise<Difference | undefined> {
  const [zo = '', dep = ''] = (['zo', 'dep'] as const).map((suffix) =>
    inputs.hashes.absolute(placement.fileOf(file, suffix)),
  );
  const kept = new Map([zo, dep].map((path) => [path, readFileSync(path)]));
  const worker = pool.take(slot, { variables: inputs.variablesFor(file), mode: placement.mode });
  let isUnordered = false;
  const compare = async (): Promise<Comparison> => {
    for (const path of kept.keys()) rmSync(path, { force: true });
    const { fault, observation } = await worker.compile(
      inputs.hashes.absolute(file),
      placement.roots,
      async () => 'ok',
    );
    if (fault) return `in a new process it does not compile\n  ${fault.message}`;
    isUnordered ||= Boolean(observation.unordered);
    const made = readFileSync(zo);
    return isSameBytecode(kept.get(zo) ?? Buffer.alloc(0), made)
      ? undefined
      : { 'its bytecode differs': sha1(made) };
  };
  try {
    const first = await compare();
    if (first === undefined) return undefined;
    if (isUnordered)
      return { varies: 'a macro goes through a hash table whose order follows from addresses in memory' };
    const wrong = await differenceOf(first, compare, 1);
    return wrong === undefined
      ? { varies: 'each compilation gives other bytes, as when a macro uses the clock or random numbers' }
      : { wrong };
  } finally {
    await worker.stop();
    for (const [path, bytes] of kept) writeAtomically(path, bytes);
  }
}
