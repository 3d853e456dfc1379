// A fresh clone would scan every source. A scan depends on the content alone, so it starts from the last build's.
import { existsSync } from 'node:fs';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import { repositoryName, scansFile } from '@plt/collection-graph';
import type { Store } from '@plt/result-store';
import { errorCode } from '@plt/user-error';
import { BUILD_ID, makeStateFolder } from '@plt/workspace-files';

const keyOf = (root: string): unknown => ['scans', BUILD_ID, repositoryName(root)];

export async function restoreScans(root: string, store: Store): Promise<void> {
  const scans = existsSync(scansFile(root)) ? undefined : await store.memo(keyOf(root));
  if (!scans) return;
  try {
    makeStateFolder(root);
    writeAtomically(scansFile(root), scans);
  } catch (error) {
    // The graph is made in a read-only checkout too.
    if (errorCode(error) === undefined) throw error;
  }
}

export function keepScans(root: string, store: Store): Promise<void> {
  return store.leaveMemo(keyOf(root), () => readIfPresent(scansFile(root)));
}
