// A `.dep` file has a hash of all the bytecode that its module requires, with the `test` and `main` submodules. So a
// module that we keep after an edit to one of those needs a new `.dep` file, or `raco make` would compile it again.
import { importKey } from '@plt/action-cache';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import { bytecodePlaces, parseDepFile, writtenRoot, type Dependency } from '@plt/racket-bridge';
import { itemsOf, list, prepend, readAll, string, write } from '@plt/sexp';
import { isAbsolute } from '@plt/system';
import { sha1 } from '@plt/workspace-files';
import type { Freshness } from './freshness.ts';
import type { ModuleRecord } from './records.ts';

type RecordedDep = Pick<ModuleRecord, 'dep' | 'depParts'>;

/** Bytecode that was made from machine-independent bytecode has a third hash, which stands for its own. */
const HASHES = /\("\w*"(?: \.)? "(?<imports>\w*)"(?: \. "(?<assumed>\w*)")?\)/;

/** What a record holds of a `.dep` file. */
export function recordedDep(text: string, root: string): RecordedDep {
  const parts = text.split(writtenRoot(root));
  return { dep: sha1(parts.join('')), depParts: parts.length > 1 ? parts : undefined };
}

/** Writes the `.dep` file that compiling the module again would give. Its imports' files must be up to date. */
export function updateDep(freshness: Freshness, file: string, { depParts }: ModuleRecord): RecordedDep {
  const { hashes, workspace } = freshness.inputs;
  const path = hashes.absolute(freshness.placement.fileOf(file, 'dep'));
  const old = depParts?.join(writtenRoot(workspace.root)) ?? readIfPresent(path)?.toString() ?? '';
  const text = old.replace(/(?<= \. ")\w*/, importsHashOf(freshness, old));
  writeAtomically(path, text);
  return recordedDep(text, workspace.root);
}

/** As Racket works it out when it checks a `.dep` file. */
function importsHashOf(freshness: Freshness, dep: string): string {
  const hashes = parseDepFile(dep)?.dependencies.map((dependency) => hashOf(freshness, dependency)) ?? [];
  const [, , , ...entries] = itemsOf(readAll(dep, '')[0]) ?? [];
  const pairs = entries
    .map((entry, index) => ({ entry, hash: hashes[index] ?? '' }))
    .reverse()
    .sort((a, b) => Number(a.hash > b.hash) - Number(a.hash < b.hash));
  return sha1(write(list(pairs.map(({ entry, hash }) => prepend([string(hash)], entry)))));
}

function hashOf(freshness: Freshness, dependency: Dependency): string {
  const { inputs } = freshness;
  const { hashes, workspace, installation } = inputs;
  const key = importKey(workspace.root, dependency);
  const file = inputs.resolve(key) ?? key;
  if (dependency.external) return hashes.of(file);
  const bytecode = isAbsolute(file)
    ? bytecodePlaces(file, installation.toolchain.compiledRoots).find((path) => hashes.stat(path))
    : freshness.bytecodeOf(file);
  if (bytecode === undefined) return '';
  const dep = readIfPresent(hashes.absolute(bytecode.replace(/zo$/, 'dep')));
  const { imports = '', assumed = hashes.of(bytecode) } = HASHES.exec(dep?.toString() ?? '')?.groups ?? {};
  return assumed + imports;
}
