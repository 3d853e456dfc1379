/** How a launcher finds the workspace and Racket. */
export interface Placement {
  /** The workspace root, relative to the launcher's folder. */
  rootFromBin: string;
  /** A name to look up on PATH, an absolute path, or a path with a slash that is relative to the root. */
  racket: string;
}

/** The add-on folder that registers the workspace's collections, relative to the root. */
export const ADDON_FOLDER = '.setup-plt/addon';

/** In the add-on folder, names the Racket of the last setup and its version, a line each. It has that file's time. */
export const RACKET_RECORD = 'racket';
