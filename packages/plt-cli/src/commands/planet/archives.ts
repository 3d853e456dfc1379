// The subcommands that need no workspace and no Racket.
import { posix } from 'node:path';
import { extractArchive, readArchive } from '@plt/archive-format';
import { downloadUrl, fetchPackage, makePlanetArchive, packageId } from '@plt/planet-client';
import { relative } from '@plt/system';
import { UserError } from '@plt/user-error';
import { type PackageWords, specOf } from './package-words.ts';

export async function create(path: string, { force }: { force?: boolean }): Promise<void> {
  const { file, warnings } = await makePlanetArchive(path, { force });
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(`Created ${relative('.', file)}`);
}

export async function fetchArchive(words: PackageWords): Promise<void> {
  const spec = specOf(words);
  const pkg = await fetchPackage(spec, spec.name, { env: process.env });
  console.log(`Downloaded ${packageId(pkg)} to ${spec.name}`);
}

export function printUrl(words: PackageWords): void {
  const url = new URL(downloadUrl(specOf(words), { env: process.env }));
  url.username = url.password = '';
  console.log(url.href);
}

export async function open(file: string, target: string): Promise<void> {
  const { files } = await extractArchive(file, { directory: target }).catch((error: unknown) => {
    if (!(error instanceof UserError) || !error.hint?.includes('--force')) throw error;
    throw new UserError(error.reason, { location: error.location, hint: 'name a new or empty folder' });
  });
  console.log(`Unpacked ${files} file${files === 1 ? '' : 's'} into ${target}`);
}

export async function printStructure(file: string): Promise<void> {
  const lines = new Map<string, string>();
  for (const { kind, path } of (await readArchive(file)).entries) {
    for (const [depth, name] of path.entries()) {
      const mark = kind === 'dir' || depth < path.length - 1 ? ':' : '';
      // NUL sorts first and is in no name, so each folder's entries follow it.
      lines.set(
        path.slice(0, depth + 1).join('\0'),
        '  '.repeat(depth) + name.replace(/\p{Cc}/gu, '?') + mark,
      );
    }
  }
  for (const key of [...lines.keys()].sort()) console.log(lines.get(key));
}

export async function printFile(file: string, path: string): Promise<void> {
  const { entries } = await readArchive(file, { keep: (each) => each.join('/') === posix.normalize(path) });
  const content = entries.find((entry) => entry.content)?.content;
  if (!content) {
    throw new UserError(`the archive has no file ${path}`, {
      location: { file },
      hint: '`plt planet structure` lists its files',
    });
  }
  process.stdout.write(content);
}
