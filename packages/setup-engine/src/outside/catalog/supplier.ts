import { join } from 'node:path';
import { Catalogs, catalogUrl, Downloader, Supplier, type Shelf } from '@plt/catalog-client';
import { STATE_FOLDER } from '@plt/collection-graph';
import { userEnvironment, type Toolchain } from '@plt/racket-bridge';
import type { Store } from '@plt/result-store';
import { UserError } from '@plt/user-error';
import type { Session } from '../../session/session.ts';

const LIST_CATALOGS = "(for-each displayln (parameterize ([current-pkg-scope 'user]) (pkg-config-catalogs)))";

export function supplierFor(session: Session, toolchain: Toolchain): Supplier {
  const downloader = new Downloader(session.env, join(session.root, STATE_FOLDER, 'downloads'));
  const catalogs = new Catalogs(() => configuredCatalogs(session, toolchain), downloader, toolchain.version);
  return new Supplier(session.root, catalogs, shelfIn(session.store));
}

async function configuredCatalogs({ root, env, options }: Session, toolchain: Toolchain): Promise<URL[]> {
  const named =
    env.PLT_CATALOGS?.match(/\S+/g) ?? options.catalogs ?? (await racketsCatalogs(toolchain, env));
  return named.map((text) => catalogUrl(text.replaceAll('{version}', toolchain.version), root));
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
