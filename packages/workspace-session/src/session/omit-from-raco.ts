// `raco test .` and `raco setup` enter every folder of a package, unless an info file in that folder says otherwise.
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { collecting } from '@plt/collection-graph';
import { join } from '@plt/system';
import { STATE_FOLDER } from '@plt/workspace-files';
import type { Options } from './options.ts';

const INFO = `#lang info
;; Written by nx-plugin-plt, so that \`raco test\` and \`raco setup\` skip this folder.
(define test-omit-paths 'all)
(define compile-omit-paths 'all)
`;

/** For the folders that adopting the plugin brings, and that can hold modules. One that cannot be written is skipped. */
export function omitFromRaco(root: string, { outputs }: Options): void {
  const omit = (folder: string, isNeeded: (path: string) => boolean = () => true): void =>
    collecting([], () => {
      const [path, file] = [join(root, folder), join(root, folder, 'info.rkt')];
      if (!existsSync(file) && lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && isNeeded(path))
        writeAtomically(file, INFO);
    });
  if (!existsSync(join(root, STATE_FOLDER))) return;
  for (const folder of [STATE_FOLDER, '.nx/cache']) omit(folder);
  // npm lists the file as extraneous, so it is written only where node_modules is part of a package.
  omit('node_modules', () => existsSync(join(root, 'info.rkt')));
  omit(outputs.exe, (path) =>
    readdirSync(path, { recursive: true, encoding: 'utf8' }).some((file) =>
      /\.(rkt|ss|scm|scrbl)$/.test(file),
    ),
  );
}
