import { itemsOf, readAll, textOf } from '@plt/sexp';
import { UserError } from '@plt/user-error';

/** `raco pkg create --manifest` writes a path on each line. A Racket list of strings is taken too. */
export function filesInManifest(text: string, file: string): string[] {
  const names = /^\s*\(\s*[")]/.test(text)
    ? itemsOf(readAll(text, file)[0])?.map(textOf)
    : text.split(/\r\n?|\n/).filter(Boolean);
  if (names?.every((name) => name !== undefined) && !/^\s*</.test(text)) return names;
  throw new UserError('this is not a list of file names', { location: { file } });
}
