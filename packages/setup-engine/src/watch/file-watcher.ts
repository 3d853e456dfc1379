import { posix } from 'node:path';
import { isAlien, isEditorFile } from '@plt/collection-graph';
import { resolve } from '@plt/system';
import { errorCode, UserError } from '@plt/user-error';
import { isWithin, workspacePath } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';

export interface FileWatcher {
  /** Also watches these files, which lie outside the workspace or in a folder that is passed over. */
  include(files: string[]): void;
  close(): Promise<void>;
}

export interface FileWatcherOptions {
  poll: boolean;
  onChange(path: string): void;
  onError(error: unknown): void;
}

const POLL_MILLISECONDS = 200;

/** Reports changes to anything but our own outputs, editors' scratch files, hidden folders and node_modules. */
export async function watchFiles(
  session: Session,
  { poll, onChange, onError }: FileWatcherOptions,
): Promise<FileWatcher> {
  const { watch } = await import('chokidar');
  const included = new Set<string>();
  let isClosed = false;
  const isPassedOver = (path: string): boolean => {
    if (path === '.' || ['.gitignore', '.nxignore'].includes(posix.basename(path))) return false;
    const parts = path.split('/');
    return (
      parts.some(isAlien) ||
      isEditorFile(parts.at(-1) ?? '') ||
      session.options.outputFolders.some((folder) => isWithin(path, folder))
    );
  };
  const isIgnored = (absolute: string): boolean => {
    const path = workspacePath(session.root, absolute);
    return !included.has(path) && (path === absolute || isPassedOver(path));
  };
  const report = (absolute: string): void => {
    if (!isIgnored(absolute)) onChange(workspacePath(session.root, absolute));
  };

  const watcher = watch(session.root, {
    ignored: isIgnored,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    // Saving by rename needs no special care, since a rebuild looks at the files and not at the events.
    atomic: false,
    usePolling: poll,
    interval: POLL_MILLISECONDS,
    binaryInterval: POLL_MILLISECONDS,
  });
  watcher.on('all', (_event, path) => report(path));
  // Chokidar drops a change that follows another within 50 ms. The system's own event still comes.
  watcher.on('raw', (_event, name, details) => {
    const { watchedPath } = details as { watchedPath?: string };
    if (watchedPath && name)
      report(posix.basename(watchedPath) === name ? watchedPath : posix.join(watchedPath, name));
  });
  watcher.on('error', (error) => onError(explain(error)));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return {
    include(files) {
      // Chokidar would open again.
      if (isClosed) return;
      const added = files.filter((file) => isIgnored(resolve(session.root, file)));
      for (const file of added)
        for (let path = file; path !== posix.dirname(path); path = posix.dirname(path)) included.add(path);
      watcher.add(added.map((file) => resolve(session.root, file)));
    },
    close() {
      isClosed = true;
      return watcher.close();
    },
  };
}

function explain(error: unknown): unknown {
  if (!['ENOSPC', 'EMFILE'].includes(errorCode(error) ?? '')) return error;
  return new UserError('the system has run out of file watches', {
    hint: 'raise the limit with `sudo sysctl fs.inotify.max_user_watches=524288 fs.inotify.max_user_instances=1024`, or use --poll',
  });
}
