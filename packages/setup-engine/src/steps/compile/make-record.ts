import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { writeAtomically } from '@plt/atomic-file';
import { closure, isWithin, sha1, workspacePath } from '@plt/collection-graph';
import { parseDepFile, writtenRoot, type Observation } from '@plt/racket-bridge';
import { LIBRARY, type Inputs } from '../../session/inputs.ts';
import { IDENTITY_FILE } from '../../session/state-files.ts';
import { bytecodeHolds } from './bytecode-search.ts';
import { declaredInputsOf, placeOf } from './declared.ts';
import type { Freshness } from './freshness.ts';
import type { ModuleRecord } from './records.ts';

/** Racket reads this whenever it names a source for a contract, though it fetches nothing. */
const PLANET_SERVER = 'PLTPLANETURL';

/** Describes a module that has just been compiled, from its `.dep` file and from what the worker saw it use. */
export function makeRecord(
  freshness: Freshness,
  file: string,
  seen: Observation,
  milliseconds: number,
): ModuleRecord {
  const { inputs, placement } = freshness;
  const { workspace, hashes } = inputs;
  const { root } = workspace;
  const bytecode = readFileSync(hashes.absolute(placement.fileOf(file, 'zo')));
  const dep = readFileSync(hashes.absolute(placement.fileOf(file, 'dep')), 'utf8');
  const dependencies = parseDepFile(dep)?.dependencies ?? [];
  const withWaysBack = (keys: string[]): string[] => [
    ...new Set([
      ...keys,
      ...keys.flatMap((key) => inputs.waysBackFrom(key).filter((way) => inputs.moduleOf(way) !== file)),
    ]),
  ];
  const required = withWaysBack(
    dependencies.filter(({ external }) => !external).map((each) => keyOf(inputs, each)),
  );
  const registered = dependencies.filter(({ external }) => external).map((each) => keyOf(inputs, each));

  const imports = new Map<string, string>();
  for (const key of [...required, ...withWaysBack(loadedByMacros(freshness, file, required, seen))].sort()) {
    const stamp = freshness.stampOf(key);
    // A module that is named without being loaded can be part of a cycle, and then only its source counts.
    if (stamp) imports.set(key, stamp.hash);
    else registered.push(key);
  }
  const paths = [
    ...seen.paths,
    ...registered
      .map((key) => hashes.absolute(inputs.resolve(key) ?? key))
      .map((path) => ({ kind: 'file' as const, path, value: hashes.of(workspacePath(root, path)) })),
  ].filter(({ path }) => path !== hashes.absolute(file));

  const declared = declaredInputsOf(workspace, file);
  const unshared = whyUnshared(seen, declared) ?? (bytecodeHolds(bytecode, `${root}/`) ? 'path' : undefined);
  const env = inputs.environmentFor(file);
  const valueOf = (name: string): [string, string] => [name, inputs.valueOf(name, env)];
  const used = {
    ...Object.fromEntries([...declared, ...checkoutInput(inputs, unshared)].map(valueOf)),
    ...inputs.observed(
      { ...seen, paths, variables: seen.variables.filter((name) => name !== PLANET_SERVER) },
      env,
    ),
  };
  // A dependent observes for itself what this module's macros load and read, but not what has to be declared.
  const stamped = [
    file,
    sha1(bytecode),
    required.toSorted().map((key) => imports.get(key)),
    declared.map(valueOf),
  ];
  return {
    toolchain: inputs.toolchain,
    place: placeOf(workspace, file),
    source: inputs.hash(file),
    bytecode: sha1(bytecode),
    dep: sha1(dep.replaceAll(writtenRoot(root), '')),
    stamp: sha1(JSON.stringify(stamped)),
    imports: Object.fromEntries(imports),
    inputs: Object.keys(used).length > 0 ? used : undefined,
    depParts: dep.includes(writtenRoot(root)) ? dep.split(writtenRoot(root)) : undefined,
    unshared,
    milliseconds: Math.round(milliseconds),
  };
}

function keyOf({ workspace }: Inputs, { kind, path }: { kind: 'lib' | 'file'; path: string }): string {
  return kind === 'lib' ? LIBRARY + path : workspacePath(workspace.root, path);
}

/** What a subprocess or a place reads cannot be seen, so the info file has to say. */
function whyUnshared({ effects }: Observation, declared: string[]): ModuleRecord['unshared'] {
  if (effects.includes('network')) return 'network';
  const unseen = effects.includes('subprocess') || effects.includes('place');
  return unseen && declared.length === 0 ? 'subprocess' : undefined;
}

/** CI makes each checkout at the same path, so a path does not tell one from another. */
function checkoutInput({ hashes }: Inputs, unshared: ModuleRecord['unshared']): string[] {
  if (unshared === undefined) return [];
  if (unshared === 'path') return ['checkout:path'];
  if (!existsSync(hashes.absolute(IDENTITY_FILE)))
    writeAtomically(hashes.absolute(IDENTITY_FILE), randomUUID());
  return ['checkout:path', 'checkout:identity'];
}

/** Modules that were loaded while compiling, or looked for, and that no import already stands for. */
function loadedByMacros(
  freshness: Freshness,
  file: string,
  required: string[],
  { modules }: Observation,
): string[] {
  const { inputs } = freshness;
  const { collects } = inputs.installation.toolchain.folders;
  const direct = new Set(required.flatMap((key) => inputs.resolve(key) ?? []));
  let implied: Set<string> | undefined;
  const isNews = (key: string, byName: boolean): boolean => {
    const target = inputs.resolve(key);
    if (target === undefined) return true;
    if (target === file || direct.has(target)) return false;
    if (isAbsolute(target)) return byName && !isWithin(target, collects);
    return !(implied ??= closure(direct, (module) => freshness.importsOf(module))).has(target);
  };
  return modules.flatMap((module) => {
    // Most are Racket's own, which the toolchain stands for.
    if (isWithin(module.path, collects)) return [];
    const key = keyOf(inputs, module);
    return isNews(key, module.byName) ? key : [];
  });
}
