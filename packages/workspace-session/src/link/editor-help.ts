// Shows a linked workspace's manuals to editors. They find a definition's page through the user's index for
// `setup/xref`, and its signature in any subfolder of the user's documentation. Each manual gets such a folder.
import { existsSync, rmSync } from 'node:fs';
import { readIfPresent, readJsonIfSound, shapes, writeAtomically } from '@plt/atomic-file';
import { askRacket, fromSource, type Toolchain } from '@plt/racket-bridge';
import { list, string } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn, sha1, statIfPresent } from '@plt/workspace-files';

const PREFIX = 'plt-link-';
const RECORD = 'manual.json';
const SIGNATURES = 'blueboxes.rktd';

export interface ManualHelp {
  /** The file with its entries for `setup/xref`. */
  file: string;
  /** As Racket writes them. */
  keys: string[];
  /** The folder of its pages. */
  pages: string;
}

/** The manuals of a workspace's locked packages are replaced apart from its own. */
export type HelpGroup = 'locked';

interface Shown {
  root: string;
  group?: HelpGroup;
  file: string;
  /** A hash of its keys and signatures, and of the index's time, since `raco setup` drops what it does not know. */
  state: string;
}

const docFolder = ({ user }: Toolchain): string => join(user, 'doc');
const indexOf = (toolchain: Toolchain): string => join(docFolder(toolchain), 'docindex.sqlite');

/** Replaces what editors are shown of one workspace. The caller holds the lock of the links. */
export async function showHelp(
  toolchain: Toolchain,
  root: string,
  manuals: ManualHelp[],
  group?: HelpGroup,
): Promise<void> {
  const signaturesOf = ({ pages }: ManualHelp): Buffer =>
    readIfPresent(join(pages, SIGNATURES)) ?? Buffer.alloc(0);
  const stateOf = (manual: ManualHelp): string =>
    sha1(
      JSON.stringify([manual.keys, sha1(signaturesOf(manual)), statIfPresent(indexOf(toolchain))?.mtimeMs]),
    );
  const before = shownManuals(toolchain).filter(([, shown]) => shown.root === root && shown.group === group);
  const isCurrent = (manual: ManualHelp): boolean =>
    before.some(([, { file, state }]) => file === manual.file && state === stateOf(manual));
  if (before.length === manuals.length && manuals.every(isCurrent)) return;
  await withdraw(
    toolchain,
    before.filter(([, { file }]) => !manuals.some((manual) => manual.file === file)),
  );
  // The record comes first, so that `plt unlink` finds the keys of a run that was stopped.
  const record = (manual: ManualHelp, state: string): void =>
    writeAtomically(
      join(folderOf(toolchain, manual), RECORD),
      JSON.stringify({ root, group, file: manual.file, state } satisfies Shown),
    );
  for (const manual of manuals) record(manual, '');
  await index(toolchain, manuals);
  for (const manual of manuals) {
    const signatures = signaturesOf(manual);
    if (signatures.length > 0) writeAtomically(join(folderOf(toolchain, manual), SIGNATURES), signatures);
    record(manual, stateOf(manual));
  }
}

/** Withdraws the manuals of all other workspaces. */
export function keepHelpOf(toolchain: Toolchain, roots: string[]): Promise<void> {
  return withdraw(
    toolchain,
    shownManuals(toolchain).filter(([, { root }]) => !roots.includes(root)),
  );
}

const folderOf = (toolchain: Toolchain, { file }: ManualHelp): string =>
  join(docFolder(toolchain), PREFIX + sha1(file).slice(0, 12));

function shownManuals(toolchain: Toolchain): [folder: string, Shown][] {
  const shape = shapes.fields({ root: shapes.text, file: shapes.text, state: shapes.text });
  return namesIn(docFolder(toolchain))
    .filter((name) => name.startsWith(PREFIX))
    .flatMap((name): [string, Shown][] => {
      const folder = join(docFolder(toolchain), name);
      const shown = readJsonIfSound(join(folder, RECORD), shape) as Shown | undefined;
      return shown ? [[folder, shown]] : [];
    });
}

async function withdraw(toolchain: Toolchain, manuals: [folder: string, Shown][]): Promise<void> {
  if (existsSync(indexOf(toolchain)))
    await index(
      toolchain,
      manuals.map(([, { file }]) => ({ file, keys: [] })),
    );
  for (const [folder] of manuals) rmSync(folder, { recursive: true, force: true });
}

async function index(toolchain: Toolchain, manuals: Pick<ManualHelp, 'file' | 'keys'>[]): Promise<void> {
  if (manuals.length === 0) return;
  const { output, failure } = await askRacket(
    { executable: toolchain.executable, ...fromSource('docs/index-help'), env: process.env },
    [
      'index',
      string(indexOf(toolchain)),
      ...manuals.map(({ file, keys }) => list([file, ...keys].map(string))),
    ],
  );
  if (failure)
    throw new UserError(`cannot change the index of your documentation\n${output || failure}`, {
      location: { file: indexOf(toolchain) },
    });
}
