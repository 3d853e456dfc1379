// What other kinds of archive share with `.plt` files. It is not published.
export { elementFault } from './entry-path.ts';
export { quotePath } from './errors.ts';
export { Budget, configuredLimit } from './limits.ts';
export { isAlien, isIgnoredFolder, TARBALL_FOLDER, TOOL_FOLDERS } from './ignored-folders.ts';
