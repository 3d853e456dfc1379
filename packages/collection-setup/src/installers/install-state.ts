import { readdirSync } from 'node:fs';
import { isBytecode, type Trace } from '@plt/action-cache';
import { readJsonIfSound, shapes, writeAtomically } from '@plt/atomic-file';
import { isIgnoredFolder, type Project } from '@plt/collection-graph';
import { join } from '@plt/system';
import { child, type FileHashes, signature } from '@plt/workspace-files';
import { installStateFile, type Session } from '@plt/workspace-session';

interface Stored {
  /** An installer is given its collection's path, so a copy of this file says nothing in another checkout. */
  root: string;
  /** The last run of each installer, if it succeeded. */
  runs: Record<string, { key: string; trace: Trace }>;
  /** The files in the package that would not be there without an installer. */
  products: Record<string, { hash: string; createdBy?: string }>;
}

const { fields, optional, table, text } = shapes;
const STORED = fields({
  runs: optional(table(fields({ key: text, trace: fields({ inputs: table(text) }) }))),
  products: optional(table(fields({ hash: text }))),
});

/** What a project's installers have done in this checkout. */
export class InstallState {
  readonly runs: Stored['runs'];
  readonly products: Stored['products'];
  readonly #root: string;
  readonly #file: string;

  constructor({ root }: Session, { name }: Project) {
    this.#root = root;
    this.#file = join(root, installStateFile(name));
    const stored = readJsonIfSound(this.#file, STORED) as Partial<Stored> | undefined;
    this.products = stored?.products ?? {};
    this.runs = (stored?.root === root && stored.runs) || {};
  }

  /** The `products` among the sources. */
  get created(): string[] {
    const files = Object.entries(this.products).flatMap(([file, { createdBy }]) => (createdBy ? file : []));
    return files.filter((file) => !file.split('/').some(isIgnoredFolder));
  }

  save(): void {
    const stored: Stored = { root: this.#root, runs: this.runs, products: this.products };
    writeAtomically(this.#file, JSON.stringify(stored));
  }
}

/** The signature of each file in a folder. Installers put libraries in `compiled`, so that is entered. */
export function signaturesIn(
  hashes: FileHashes,
  folder: string,
  found = new Map<string, string>(),
): Map<string, string> {
  for (const entry of readdirSync(hashes.absolute(folder), { withFileTypes: true })) {
    const path = child(folder, entry.name);
    if (entry.isFile() && !isBytecode(path)) found.set(path, signature(hashes.stat(path)));
    else if (entry.isDirectory() && (entry.name === 'compiled' || !isIgnoredFolder(entry.name)))
      signaturesIn(hashes, path, found);
  }
  return found;
}
