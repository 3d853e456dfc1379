// Which files are modules: by their suffix, as for `raco setup`, or by how they start.
import { compileRegexp, type Info } from '@plt/info-reader';
import { itemsOf, textOf } from '@plt/sexp';
import { follow, isWithin, sortedSet, type SourceTree } from '@plt/workspace-files';
import type { CollectionInfo } from '../workspace.ts';
import { collecting } from './info-files.ts';

export const isModuleFile = (name: string): boolean => /\.(rkt|ss|scm)$/i.test(name);

/** Without its dot, and in lower case, since Racket ignores the case. */
export const suffixOf = (file: string): string => /\.([^./]+)$/.exec(file)?.[1]?.toLowerCase() ?? '';

/** Files that are not worth opening to see whether they are modules. */
const DATA =
  /\.(png|jpe?g|gif|svg|ico|pdf|md|html?|css|[cm]?[jt]sx?|json|ya?ml|xml|csv|[ch]|ttf|woff2?|zip|gz|deps)$/i;
const COMMENTS = /^(?:\xef\xbb\xbf)?(?:\s|;.*|#![ /].*|#\|[^]*?\|#)*/;
const MODULE_START = /^(#lang |#![a-z]|#reader|#;|#c[is]|[([]\s*module\s)/;

/** Whether the text starts as a module does. After a very long comment it is taken to, if its suffix says so. */
export function startsAsModule(tree: SourceTree, file: string): boolean {
  if (DATA.test(file)) return false;
  const head = tree.head(file);
  const rest = head.replace(COMMENTS, '');
  const isCutShort = head.length > 2000 && (rest.length < 8 || rest.startsWith('#|'));
  return MODULE_START.test(rest) || (isCutShort && isModuleFile(file));
}

/** The suffixes that an info file registers, for every collection. */
export function moduleSuffixes(info: Info): string[] {
  const listed = itemsOf(collecting([], () => info.get('module-suffixes'))) ?? [];
  return listed.flatMap((suffix) => (suffix.type === 'bytes' ? (textOf(suffix)?.toLowerCase() ?? []) : []));
}

/** The modules among `files`, none of which has a module's suffix. */
export function otherModules(tree: SourceTree, files: string[], infos: CollectionInfo[]): string[] {
  const tests = infos.flatMap(({ info, directory }) =>
    (itemsOf(collecting([], () => info.get('test-include-paths'))) ?? []).flatMap((entry) => {
      const pattern = entry.type === 'regexp' ? collecting([], () => compileRegexp(entry)) : undefined;
      const path = follow(tree.root, directory, textOf(entry) ?? '');
      return files.filter((file) =>
        pattern ? isWithin(file, directory) && pattern.test(file) : file === path,
      );
    }),
  );
  return sortedSet([
    ...tests,
    ...files.filter((file) => file.endsWith('.scrbl') || startsAsModule(tree, file)),
  ]);
}
