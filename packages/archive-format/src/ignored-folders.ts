/** Where `init` keeps a copy of this program's own tarball. */
export const TARBALL_FOLDER = '.nx-plugin-plt';

/** What tools leave in a workspace, whose root may itself be a collection. */
export const TOOL_FOLDERS = ['node_modules', '.nx', '.setup-plt', TARBALL_FOLDER];

/** A folder of this name holds nobody's sources, wherever it is. */
export function isIgnoredFolder(name: string): boolean {
  return name === 'compiled' || name === '.git' || TOOL_FOLDERS.includes(name);
}

/** Nor does a hidden folder hold a collection's sources. */
export function isAlien(name: string): boolean {
  return name.startsWith('.') || isIgnoredFolder(name);
}
