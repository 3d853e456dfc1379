import { collecting, child, type Package } from '@plt/collection-graph';
import { compileRegexp, INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import type { Installation } from '@plt/racket-bridge';
import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';
import { formatLocation } from '@plt/user-error';
import type { Session } from '../session/session.ts';
import type { Finding } from './finding.ts';

/** The packages in `deps` and `build-deps` that are neither in the workspace nor installed. */
export function missingDependencies(session: Session, installation: Installation): Finding[] {
  const projects = session.workspace.projects.filter(({ collection }) => collection !== undefined);
  // `racket` stands for the version of Racket itself.
  const present = new Set([
    'racket',
    ...projects.flatMap((project) =>
      [project.package.name, project.package.multi ? project.name : []].flat(),
    ),
    ...installation.packages().map(({ name }) => name),
  ]);
  // Under a collects root, a collection's own info file is the only place for them.
  const folders = new Map(
    projects.map(({ package: owner, root }) => [
      session.options.collects.includes(owner.root) ? root : owner.root,
      owner,
    ]),
  );
  return [...folders].flatMap(([folder, owner]) => {
    const info = infoIn(session, folder);
    return ['deps', 'build-deps'].flatMap((field) =>
      (itemsOf(collecting([], () => info?.get(field))) ?? []).flatMap((entry): Finding[] => {
        const [first, ...rest] = itemsOf(entry) ?? [entry];
        const source = textOf(first);
        if (!info || source === undefined || !isForPlatform(rest, installation.toolchain.platform)) return [];
        if (present.has(nameOf(source, owner))) return [];
        const text = `${formatLocation(info.location(field))}: \`${field}\` lists ${source}, which is not installed`;
        return [{ level: 'problem', text, fix: `run \`raco pkg install ${source}\`, outside \`plt exec\`` }];
      }),
    );
  });
}

/** A broken info file is another check's finding. */
function infoIn({ workspace: { tree }, env }: Session, folder: string): Info | undefined {
  const file = INFO_FILE_NAMES.map((name) => child(folder, name)).find((each) => tree.has(each));
  return file === undefined ? undefined : collecting([], () => parseInfo(tree.read(file), file, { env }));
}

/** The graph has already worked out the name in a URL or a path. */
function nameOf(source: string, { dependencies }: Package): string {
  return source.split(/[/.?=&#]/).findLast((word) => dependencies.includes(word)) ?? source;
}

function isForPlatform(options: Datum[], [system, subpath = '']: string[]): boolean {
  const at = options.findIndex((option) => option.type === 'keyword' && option.name === 'platform');
  const wanted = at < 0 ? undefined : options[at + 1];
  if (wanted?.type === 'regexp') return compileRegexp(wanted).test(subpath);
  return !wanted || symbolName(wanted) === system || textOf(wanted) === subpath;
}
