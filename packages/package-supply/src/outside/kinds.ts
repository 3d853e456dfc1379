import { rmSync } from 'node:fs';
import { join } from '@plt/system';
import { namesIn } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { archiveKind } from './archives/kind.ts';
import { unlockedFolders } from './catalog/externals.ts';
import type { ExternalPackage, ExternalKind } from './external.ts';
import { planetKind } from './planet/kind.ts';

const KINDS: ExternalKind[] = [archiveKind, planetKind];

export function externalsOf(session: Session): ExternalPackage[] {
  return KINDS.flatMap((kind) => kind.externals(session));
}

/**
 * Removes what was unpacked from an external package that has since been replaced or deleted. Says whether there was any.
 * A download stays, since its source may be gone.
 */
export function removeOutdatedFolders(session: Session): boolean {
  const { root } = session;
  const current = new Set(
    externalsOf(session).flatMap(({ unpacked, directory }) => (unpacked ? directory : [])),
  );
  const under = (folder: string, depth: number): string[] =>
    depth === 0
      ? [folder]
      : namesIn(join(root, folder)).flatMap((name) => under(`${folder}/${name}`, depth - 1));
  const outdated = KINDS.flatMap(({ home }) => under(home.folder, home.depth)).filter(
    (folder) => !current.has(folder) && !folder.endsWith('.tmp'),
  );
  outdated.push(...unlockedFolders(session));
  for (const folder of outdated) rmSync(join(root, folder), { recursive: true, force: true });
  return outdated.length > 0;
}
