// Bytecode starts with `#~`, the version and the virtual machine, each after its length, and a letter. `B` is a module
// alone. `D` is followed by a count and a table of the module and its submodules: for each, the length of its name,
// the name, and four numbers. A name is a series of symbols, each after its length. Numbers take four bytes.
import { readIfPresent } from '@plt/atomic-file';
import type { ReadyModules } from '@plt/collection-setup';
import type { Test } from './result.ts';
import { flagsOf } from './settings.ts';

const ENTRY_NUMBERS = 16;

/** Whether the bytecode has this submodule at its top. Undefined for a format that this does not know. */
export function hasSubmodule(bytecode: Buffer, name: string): boolean | undefined {
  const symbol = Buffer.from(name);
  if (bytecode.toString('latin1', 0, 2) !== '#~' || symbol.length >= 255) return undefined;
  let at = 2;
  for (let text = 0; text < 2; text++) at += 1 + (bytecode[at] ?? 0);
  const kind = bytecode.toString('latin1', at, ++at);
  if (kind !== 'D') return kind === 'B' ? false : undefined;
  const wanted = Buffer.concat([Buffer.of(symbol.length), symbol]);
  const number = (): number => bytecode.readUInt32LE((at += 4) - 4);
  for (let count = number(); count > 0; count--) {
    const length = number();
    if (wanted.equals(bytecode.subarray(at, at + length))) return true;
    at += length + ENTRY_NUMBERS;
  }
  return false;
}

type Compiled = Pick<ReadyModules, 'inputs' | 'bytecodeOf'>;

/** Undefined if the file's bytecode does not tell. Racket would take a `.ss` file's name for that of a `.rkt` file. */
function declaresSubmodule(
  file: string,
  name: string,
  { inputs, bytecodeOf }: Compiled,
): boolean | undefined {
  const path = file.endsWith('.ss') ? undefined : bytecodeOf(file);
  const bytecode = path && readIfPresent(inputs.hashes.absolute(path));
  return bytecode ? hasSubmodule(bytecode, name) : undefined;
}

/** Whether `-x` skips the file, by its bytecode. */
export function lacksSubmodule({ file, settings }: Test, modules: Compiled): boolean {
  return !settings.runIfAbsent && declaresSubmodule(file, settings.submodule ?? 'test', modules) === false;
}

/** A file that has the submodule runs in the same way with `-x` and without it, so the two share a pass. */
export function withoutNeedlessFlag(test: Test, modules: Compiled): Test {
  const { file, settings } = test;
  const isNeedless = !settings.runIfAbsent && declaresSubmodule(file, settings.submodule ?? 'test', modules);
  return isNeedless ? { ...test, settings: { ...settings, runIfAbsent: true } } : test;
}

/** Whether testing the file comes to running its module, as rendering a manual does. That runs a `doc` submodule instead. */
export function onlyRunsModule(test: Test, modules: Compiled): boolean {
  const { file, settings, alwaysRuns } = test;
  const lacks = (name: string): boolean => declaresSubmodule(file, name, modules) === false;
  const isPlain = flagsOf({ ...settings, timeout: undefined, fork: true }).length === 0 && !settings.cover;
  return isPlain && !alwaysRuns && test.arguments.length === 0 && ['test', 'doc'].every(lacks);
}
