import { join } from 'node:path';
import { Catalogs, catalogUrl, Downloader, Supplier, type Shelf } from '@plt/catalog-client';
import { STATE_FOLDER } from '@plt/collection-graph';
import { userEnvironment, type Toolchain } from '@plt/racket-bridge';
import type { Store } from '@plt/result-store';
import { UserError } from '@plt/user-error';
import type { Options } from '../../session/options.ts';
import type { Session } from '../../session/session.ts';

const LIST_CATALOGS = "(for-each displayln (parameterize ([current-pkg-scope 'user]) (pkg-config-catalogs)))";

export function supplierFor({ root, env, options, store }: Session, toolchain: Toolchain): Supplier {
  return new Supplier(root, catalogsFor(root, env, toolchain, namedCatalogs(env, options)), shelfIn(store));
}

export function namedCatalogs(env: NodeJS.ProcessEnv, { catalogs }: Options): string[] | undefined {
  return env.PLT_CATALOGS?.match(/\S+/g) ?? catalogs;
}

/** Without `named`, Racket is asked for its own, once they are needed. */
export function catalogsFor(
  root: string,
  env: NodeJS.ProcessEnv,
  toolchain: Toolchain,
  named: string[] | undefined,
): Catalogs {
  const { version } = toolchain;
  const urls = async (): Promise<URL[]> =>
    (named ?? (await racketsCatalogs(toolchain, env))).map((text) =>
      catalogUrl(text.replaceAll('{version}', version), root),
    );
  return new Catalogs(urls, new Downloader(env, join(root, STATE_FOLDER, 'downloads')), version);
}

async function racketsCatalogs({ executable }: Toolchain, env: NodeJS.ProcessEnv): Promise<string[]> {
  const { execa } = await import('execa');
  const args = ['-l', 'racket/base', '-l', 'pkg/lib', '-e', LIST_CATALOGS];
  const run = await execa(executable, args, { env: userEnvironment(env), extendEnv: false, reject: false });
  if (!run.failed) return run.stdout.split(/\r?\n/).filter(Boolean);
  throw new UserError(`Racket did not tell its catalogs: ${run.stderr}`, {
    hint: 'name them in PLT_CATALOGS',
  });
}

function shelfIn(store: Store): Shelf {
  const find = (id: string, novel: boolean): ReturnType<Store['find']> =>
    store.find({ key: ['package sources', id], present: () => '', novel });
  return {
    get: async (id) => (await find(id, false)).found?.files.archive,
    put: async (id, archive) => (await find(id, true)).save({ inputs: {}, result: null, files: { archive } }),
  };
}
