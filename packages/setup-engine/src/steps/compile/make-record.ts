import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { closure, isWithin, sha1, STATE_FOLDER, workspacePath } from '@plt/collection-graph';
import {
  compiledFile,
  parseDepFile,
  writtenRoot,
  type Dependency,
  ADDON_FOLDER,
  type Outcome,
} from '@plt/racket-bridge';
import { LIBRARY, type Inputs } from '../../session/inputs.ts';
import { bytecodeHolds } from './bytecode-search.ts';
import type { Freshness } from './freshness.ts';
import type { ModuleRecord } from './records.ts';

/** Describes a module that has just been compiled, from its `.dep` file and from what the worker saw it touch. */
export function makeRecord(
  freshness: Freshness,
  file: string,
  outcome: Outcome,
  milliseconds: number,
): ModuleRecord {
  const { inputs } = freshness;
  const { root } = inputs.workspace;
  const bytecode = readFileSync(inputs.hashes.absolute(compiledFile(file, 'zo')));
  const dep = readFileSync(inputs.hashes.absolute(compiledFile(file, 'dep')), 'utf8');
  const dependencies = parseDepFile(dep)?.dependencies ?? [];
  const keyOf = ({ kind, path }: Dependency): string =>
    kind === 'lib' ? LIBRARY + path : workspacePath(root, path);
  const declared = dependencies.filter(({ external }) => !external).map(keyOf);

  const files = [
    ...dependencies.filter(({ external }) => external).map((each) => externalFile(inputs, keyOf(each))),
    ...outcome.read.flatMap((path) => noteworthyRead(inputs, workspacePath(root, path)) ?? []),
    ...(inputs.workspace.ownerOf(file)?.declaredInputs ?? []),
  ];
  const imports: [string, string][] = [];
  for (const key of [...declared, ...undeclaredImports(freshness, file, declared, outcome)].sort()) {
    const stamp = freshness.stampOf(key);
    // A module that is named without being loaded can be part of a cycle, and then only its source counts.
    if (stamp) imports.push([key, stamp.hash]);
    else files.push(inputs.resolve(key) ?? key);
  }
  const probes = outcome.probed
    .flatMap((path) => noteworthyRead(inputs, workspacePath(root, path)) ?? [])
    .filter((name) => name !== file && !name.endsWith('/') && !files.includes(name));
  return {
    toolchain: inputs.toolchain,
    source: inputs.hash(file),
    bytecode: sha1(bytecode),
    dep: sha1(dep.replaceAll(writtenRoot(root), '')),
    imports: Object.fromEntries(imports),
    files: table(
      files.filter((name) => name !== file),
      (name) => inputs.hash(name),
    ),
    probes: table(probes, (name) => inputs.hashes.stat(name)?.isFile() === true),
    env: table(inputs.variablesOf(file), (name) => inputs.variable(name)),
    depParts: dep.includes(writtenRoot(root)) ? dep.split(writtenRoot(root)) : undefined,
    checkout: bytecodeHolds(bytecode, `${root}/`) ? sha1(root) : undefined,
    milliseconds: Math.round(milliseconds),
  };
}

function table<Value>(names: string[], valueOf: (name: string) => Value): Record<string, Value> | undefined {
  return names.length === 0
    ? undefined
    : Object.fromEntries(names.sort().map((name) => [name, valueOf(name)]));
}

/** Racket names a file in a collection by its collection path. */
function externalFile(inputs: Inputs, key: string): string {
  return key.startsWith(LIBRARY) ? (inputs.resolve(key) ?? key) : key;
}

/** Leaves out what Racket itself reads in order to find and load modules. */
function noteworthyRead(inputs: Inputs, path: string): string | undefined {
  if (isAbsolute(path) || /(^|\/)compiled(\/|$)/.test(path)) return undefined;
  if (isWithin(path, ADDON_FOLDER) && (path.endsWith('.rktd') || isWithin(path, `${ADDON_FOLDER}/planet`)))
    return undefined;
  if (isWithin(path, `${STATE_FOLDER}/racket`)) return undefined;
  return inputs.hashes.stat(path)?.isDirectory() ? `${path}/` : path;
}

/** Modules that a macro loaded by name, and that no import already stands for. */
function undeclaredImports(
  freshness: Freshness,
  file: string,
  declared: string[],
  { resolved }: Outcome,
): string[] {
  const { inputs } = freshness;
  const direct = new Set(declared.flatMap((key) => inputs.moduleOf(key) ?? []));
  const extra = resolved
    .map((path) => workspacePath(inputs.workspace.root, path))
    .filter((path) => !direct.has(inputs.moduleOf(path) ?? path) && inputs.moduleOf(path) !== file);
  if (extra.length === 0) return [];
  const implied = closure(direct, (module) => freshness.importsOf(module));
  return extra.filter((path) => !implied.has(inputs.moduleOf(path) ?? path));
}
