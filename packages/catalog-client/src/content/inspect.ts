// What a package's files can lack without any sign of it in their names.
import { itemsOf, symbolName } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Content } from './content.ts';
import { infoOf } from './describe.ts';

const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(.+\r?\n)*?oid sha256:/;
const LARGEST_POINTER = 1024;

/** A lock serves many versions of Racket, and bytecode serves one. A binary package with no module is only files. */
export function refuseBinary(name: string, content: Content): void {
  if (!symbolName(itemsOf(infoOf(name, content)?.get('package-content-state'))?.[0])?.startsWith('binary'))
    return;
  const sourceless = [...content.keys()]
    .flatMap((path) =>
      /(^|\/)compiled\/[^/]+\.zo$/.test(path) ? path.replace(/compiled\/([^/]+)_([^_/]+)\.zo$/, '$1.$2') : [],
    )
    .find((source) => !content.has(source));
  if (sourceless === undefined) return;
  throw new UserError(
    `it is a binary package, which has only bytecode for ${sourceless}, and a lock needs sources`,
    {
      hint: 'depend on a form of it with sources, as `raco pkg create --source` or `--built` makes',
    },
  );
}

/** Neither `raco pkg` nor we fetch what Git LFS holds, so such a file has three lines of text in place of its content. */
export function describeLfsPointers(content: Content): string | undefined {
  const paths = [...content]
    .filter(
      ([, { bytes }]) => bytes.length < LARGEST_POINTER && LFS_POINTER.test(Buffer.from(bytes).toString()),
    )
    .map(([path]) => path)
    .sort();
  if (paths.length === 0) return undefined;
  const more = paths.length > 3 ? ` and ${paths.length - 3} more` : '';
  return `has Git LFS pointers in place of ${paths.slice(0, 3).join(', ')}${more}; their content is not fetched`;
}
