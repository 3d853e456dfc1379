import { basename, dirname, join, resolve } from '@plt/system';
import type { Surroundings } from './call.ts';

export interface InfoOptions {
  /** What `getenv` sees, as far as PLT_INFO_ALLOW_VARS in it allows. The default is this process's environment. */
  env?: Record<string, string | undefined>;
  /** Answers `collection-path`. Without it, only a collection whose folder holds the info file is found. */
  collectionPath?: (collection: string[]) => string | undefined;
}

const ALLOWED_VARIABLES = 'PLT_INFO_ALLOW_VARS';

/** Adds to `envReads` each variable that an answer depends on. */
export function surroundingsOf(file: string, options: InfoOptions, envReads: Set<string>): Surroundings {
  const { env = process.env } = options;
  return {
    getenv(name) {
      envReads.add(ALLOWED_VARIABLES).add(name);
      return env[ALLOWED_VARIABLES]?.split(';').includes(name) && Object.hasOwn(env, name)
        ? env[name]
        : undefined;
    },
    collectionPath: (collection) =>
      options.collectionPath?.(collection) ?? enclosingCollection(file, collection),
  };
}

function enclosingCollection(file: string, [top, ...rest]: string[]): string | undefined {
  for (let folder = dirname(resolve(file)); folder !== dirname(folder); folder = dirname(folder)) {
    if (basename(folder) === top) return join(folder, ...rest);
  }
  return undefined;
}
