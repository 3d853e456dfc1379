import { statSync } from 'node:fs';
import { writeIfChanged } from '@plt/atomic-file';
import { declarationsOf, digest } from '@plt/catalog-client';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { below } from '@plt/workspace-files';
import { count, type Options, type Session } from '@plt/workspace-session';
import { addToCatalog, indexCatalog, type Archived } from './catalog.ts';
import { ownPackages, type OwnPackage } from './packages.ts';
import { readInfo, sourceFiles } from './source-files.ts';

export interface PackageOptions {
  /** Also lists the package in a folder catalog beside the archives. */
  catalog?: boolean;
}

export const zipPath = ({ outputs }: Options, name: string): string => `${outputs.pkgs}/${name}.zip`;

/** The packages that a command line names, or all. */
export function packagesNamed({ workspace }: Session, names: string[]): OwnPackage[] {
  const all = ownPackages(workspace);
  const hint =
    all.length > 0
      ? `it has ${all.map(({ name }) => name).join(', ')}`
      : 'a package is a folder with an info.rkt; under collects/, that file must define `deps`';
  const unknown = names.find((name) => !all.some((own) => own.name === name));
  if (unknown !== undefined)
    throw new UserError(`there is no package \`${unknown}\` in this workspace`, { hint });
  if (all.length === 0) throw new UserError('this workspace has no package', { hint });
  return all.filter(({ name }) => names.length === 0 || names.includes(name));
}

/** Writes a package's source zip and its checksum, and says so. It needs no Racket. */
export async function createPackage(
  session: Session,
  own: OwnPackage,
  { catalog }: PackageOptions = {},
): Promise<string> {
  const { root, options, workspace } = session;
  const all = ownPackages(workspace);
  checkName(own, all);
  const archived = await archive(session, own);
  const output = zipPath(options, own.name);
  const folder = `${options.outputs.pkgs}/catalog`;
  await session.exclusively(async () => {
    writeIfChanged(join(root, output), archived.zip);
    writeIfChanged(join(root, `${output}.CHECKSUM`), archived.checksum);
    if (!catalog) return;
    addToCatalog(join(root, folder), archived);
    indexCatalog(
      join(root, folder),
      all.map(({ name }) => name),
    );
  });
  return `wrote ${output} (${count(archived.files.length, 'file')})${catalog ? `, listed in ${folder}/` : ''}`;
}

async function archive(session: Session, own: OwnPackage): Promise<Archived> {
  const info = readInfo(session, own.infoFile);
  // `raco pkg install` would refuse the archive for a malformed entry.
  declarationsOf(info);
  const files = sourceFiles(session, own);
  if (!files.includes(own.infoFile))
    throw info.error('source-omit-files', 'the archive would lack the info file, and with it `deps`');
  const entries = files.map((file) => ({
    path: below(own.root, file),
    content: session.workspace.tree.read(file),
    executable: (statSync(join(session.root, file)).mode & 0o100) !== 0,
  }));
  const zip = (await import('@plt/archive-format/zip')).writeZip(entries, own.root);
  return { own, info, files, zip, checksum: digest('sha1', zip) };
}

function checkName({ name, root, infoFile }: OwnPackage, all: OwnPackage[]): void {
  const location = { file: infoFile };
  const hint = root === '.' ? "set the plugin's `packageName` option" : 'rename its folder';
  if (!/^[\w-]+$/.test(name))
    throw new UserError(
      `a package's name has only letters, digits, \`_\` and \`-\`, but this one is \`${name}\``,
      {
        location,
        hint,
      },
    );
  const twin = all.find((other) => other.name === name && other.root !== root);
  if (twin) throw new UserError(`the package at ${twin.root} is named \`${name}\` too`, { location, hint });
}
