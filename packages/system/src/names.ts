/** Windows refuses these in a name, except for the colon, which would write into a hidden stream of another file. */
// eslint-disable-next-line no-control-regex
const NOT_ON_WINDOWS = /[<>:"|?*\x00-\x1f]/;

/** The first character of a file's name that this system does not allow there. */
export function refusedCharacter(name: string, platform = process.platform): string | undefined {
  return platform === 'win32' ? NOT_ON_WINDOWS.exec(name)?.[0] : undefined;
}
