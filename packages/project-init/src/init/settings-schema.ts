// Without npm there is no node_modules for an editor to find the schema of plt.json in.
import { readFileSync } from 'node:fs';
import { TARBALL_FOLDER } from '@plt/archive-format/rules';
import { SETTINGS_FILE } from '@plt/workspace-session';
import type { Tree } from './tree.ts';

const SCHEMA = 'plt.schema.json';
const COPY = `${TARBALL_FOLDER}/${SCHEMA}`;

/** Writes the bundle's schema to COPY, if the settings name that file. */
export function copySchema(tree: Tree): void {
  if (tree.read(SETTINGS_FILE, 'utf-8')?.includes(COPY))
    tree.write(COPY, readFileSync(new URL(SCHEMA, import.meta.url)));
}
