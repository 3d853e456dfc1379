import { withLock } from '@plt/atomic-file';
import { dirname, join } from '@plt/system';
import { currentHardLinks, saveHardLinks } from './link-table.ts';
import type { Repository } from './repository.ts';

/** Runs `work` while nobody else changes the repository. Whatever it adds still gives way to locked packages. */
export function changeRepository<Result>(
  repository: Repository,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  return withLock(join(dirname(repository.cacheDir), '.changing'), async () => {
    const result = await work();
    saveHardLinks(repository, currentHardLinks(repository));
    return result;
  });
}
