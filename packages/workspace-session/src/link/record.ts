// `plt-links/workspaces.json`, in the user's add-on folder for one Racket: the linked workspaces, latest first.
import { rmSync } from 'node:fs';
import { readJsonIfSound, shapes, writeIfChanged } from '@plt/atomic-file';
import type { PlacedPackage } from '@plt/planet-client';
import { LINKS_FOLDER, type Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';

export interface NamedLink {
  collection: string;
  directory: string;
}

/** What one workspace shows to plain Racket. Paths are absolute. */
export interface Linked {
  root: string;
  links: NamedLink[];
  /** Entries of the info-domain; `rest` is the text of the items after the folder. */
  infos: { folder: string; rest: string }[];
  /** Foreign libraries and shared files, by their place in an add-on folder. */
  shared: Record<string, string>;
  planet: PlacedPackage[];
  /** What the user has agreed that it hides. */
  hides: string[];
  /** Racket does not see it, since one that was linked later has some of the same modules. */
  isReplaced?: boolean;
}

const VERSION = 1;

const { fields, list, number, table, text } = shapes;
const isLinked = fields({
  root: text,
  links: list(fields({ collection: text, directory: text })),
  infos: list(fields({ folder: text, rest: text })),
  shared: table(text),
  planet: list(fields({ owner: text, name: text, major: number, minor: number, directory: text })),
  hides: list(text),
});

export const recordFile = ({ user }: Toolchain): string => join(user, LINKS_FOLDER, 'workspaces.json');

/** A damaged record counts as empty, since Racket's tables show by themselves which links are ours. */
export function readRecord(toolchain: Toolchain): Linked[] {
  const file = recordFile(toolchain);
  const { version = VERSION, workspaces } = Object(
    readJsonIfSound(file, fields({ version: number })),
  ) as Record<string, unknown>;
  if (version !== VERSION)
    throw new UserError('a later release of nx-plugin-plt has written this file', {
      location: { file },
      hint: 'update the plugin in this workspace',
    });
  return Array.isArray(workspaces) ? (workspaces.filter(isLinked) as Linked[]) : [];
}

export function writeRecord(toolchain: Toolchain, workspaces: Linked[]): void {
  const file = recordFile(toolchain);
  if (workspaces.length > 0)
    writeIfChanged(file, `${JSON.stringify({ version: VERSION, workspaces }, null, 2)}\n`);
  else rmSync(join(toolchain.user, LINKS_FOLDER), { recursive: true, force: true });
}
