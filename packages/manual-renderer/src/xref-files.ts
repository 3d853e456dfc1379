// What `setup/xref` knows of the workspace's manuals: the files that `raco setup` would leave, in the add-on folder.
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { readJsonIfSound, shapes, writeAtomically } from '@plt/atomic-file';
import { askRacket, fromJson } from '@plt/racket-bridge';
import { list, string, symbol, write } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { sha1, workspacePath } from '@plt/workspace-files';
import { type Inputs, isLinked, linkManuals, type Session, xrefPaths } from '@plt/workspace-session';
import type { Manual } from './plan.ts';
import type { Targets } from './renderer.ts';

const PROGRAM = 'docs/write-xref';
const RECORD = 'written.json';

/** All that Scribble has collected for each manual. */
export type Entries = [Manual, Targets][];

interface Written {
  /** A hash of the files, and of all that they were made from. */
  state?: string;
  /** Differs each time that they are written. */
  version?: string;
}

export function digestOf({ options }: Session, entries: Entries): string {
  return sha1(JSON.stringify([options.outputs.docs, entries.map(([{ name }, own]) => [name, own])]));
}

export function xrefFolder({ workspace, installation }: Inputs): string {
  return xrefPaths(workspace.root, installation.toolchain).folder;
}

export function readWritten(inputs: Inputs): Written {
  const shape = shapes.fields({ state: shapes.text, version: shapes.text });
  return (readJsonIfSound(join(xrefFolder(inputs), RECORD), shape) ?? {}) as Written;
}

function placesOf({ root, options }: Session, inputs: Inputs, name: string): { file: string; pages: string } {
  return {
    file: join(xrefFolder(inputs), 'doc', name, 'out0.sxref'),
    pages: join(root, options.outputs.docs, name),
  };
}

/** After `plt link`, editors read the same files, which must have been written. */
export async function showToEditors(session: Session, inputs: Inputs, entries: Entries): Promise<void> {
  const { toolchain } = inputs.installation;
  if (!isLinked(toolchain, session.root)) return;
  const manuals = entries.map(([{ name }, own]) => ({
    ...placesOf(session, inputs, name),
    keys: own.map(([key]) => key),
  }));
  await linkManuals(toolchain, session.root, manuals);
}

/** Gives the files' version. `identity` is that of Scribble. */
export async function writeXrefFiles(
  session: Session,
  inputs: Inputs,
  entries: Entries,
  identity: string | undefined,
): Promise<string | undefined> {
  const { root } = session;
  const { database, folder } = xrefPaths(root, inputs.installation.toolchain);
  const info = join(folder, 'info.rkt');
  const manuals = entries.map(([{ name }, own]) => ({
    name,
    ...placesOf(session, inputs, name),
    entries: own,
  }));
  const files = [database, info, ...manuals.map(({ file }) => file)].map((file) => workspacePath(root, file));
  const sources = [digestOf(session, entries), folder, inputs.toolchain, identity];
  const state = (): string => sha1(JSON.stringify([sources, files.map((file) => inputs.hashes.of(file))]));
  const written = readWritten(inputs);
  if (written.state === state() || (manuals.length === 0 && !existsSync(folder))) return written.version;

  return session.exclusively(async () => {
    for (const path of [folder, database, `${database}-journal`])
      rmSync(path, { recursive: true, force: true });
    if (identity !== undefined && manuals.length > 0) {
      writeAtomically(info, infoFileFor(manuals.map(({ name }) => name)));
      await writeEntries(session, inputs, identity, manuals, database);
    }
    const version = randomUUID();
    writeAtomically(join(folder, RECORD), JSON.stringify({ state: state(), version }));
    return version;
  });
}

/** Writes each manual's entries to its `file`, and its keys to the `database`, if there is one. */
export async function writeEntries(
  { root, programs, racketEnvironment: env }: Session,
  { installation }: Inputs,
  identity: string,
  all: { file: string; pages: string; entries: Targets }[],
  database: string | false = false,
): Promise<void> {
  const args = await programs.argumentsFor({ identity }, PROGRAM);
  const manuals = all.map(({ file, pages, entries }) => ({
    file,
    pages,
    entries: entries.map(([, entry]) => entry),
  }));
  const { executable } = installation.toolchain;
  const { output, failure } = await askRacket({ executable, args, cwd: root, env }, [
    'write',
    fromJson({ database, manuals }),
  ]);
  if (failure) throw new UserError(`cannot write the manuals' index for setup/xref\n${output || failure}`);
}

/** The database serves a lookup by key. For the whole index, `setup/xref` goes through the info files. */
function infoFileFor(names: string[]): string {
  const entries = names.map((name) =>
    list([string(`${name}.scrbl`), list([]), list([symbol('library')]), string(name)]),
  );
  return `#lang info\n(define rendered-scribblings '${write(list(entries))})\n`;
}
