import {
  Catalogs,
  catalogUrl,
  Downloader,
  Supplier,
  type Login,
  type ArchiveCache,
} from '@plt/catalog-client';
import { runRacket, userEnvironment, type Toolchain } from '@plt/racket-bridge';
import type { Store } from '@plt/result-store';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { STATE_FOLDER } from '@plt/workspace-files';
import type { Options, Session } from '@plt/workspace-session';

const LIST_CATALOGS = "(for-each displayln (parameterize ([current-pkg-scope 'user]) (pkg-config-catalogs)))";
const LIST_LOGINS = `(parameterize ([current-pkg-scope 'user])
  (with-pkg-lock/read-only (pkg-config #f '("git-checkout-credentials"))))`;

export function supplierFor(
  { root, env, options, store }: Pick<Session, 'root' | 'env' | 'options' | 'store'>,
  toolchain: Toolchain,
): Supplier {
  return new Supplier(root, catalogsFor(root, env, toolchain, namedCatalogs(env, options)), cacheIn(store));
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
    (named ?? (await askPkgLib(toolchain, env, LIST_CATALOGS, 'catalogs', 'name them in PLT_CATALOGS'))).map(
      (text) => catalogUrl(text.replaceAll('{version}', version), root),
    );
  const downloader = new Downloader(env, join(root, STATE_FOLDER, 'downloads'), () =>
    racketsLogins(toolchain, env),
  );
  return new Catalogs(urls, downloader, version);
}

async function racketsLogins(toolchain: Toolchain, env: NodeJS.ProcessEnv): Promise<Login[]> {
  const lines = await askPkgLib(toolchain, env, LIST_LOGINS, 'credentials', 'see `raco pkg config`');
  return lines.map((line) => {
    const [username = '', ...password] = line.split(':');
    return { username, password: password.join(':') };
  });
}

async function askPkgLib(
  { executable }: Toolchain,
  env: NodeJS.ProcessEnv,
  expression: string,
  subject: string,
  hint: string,
): Promise<string[]> {
  const args = ['-l', 'racket/base', '-l', 'pkg/lib', '-e', expression];
  const { stdout, failure } = await runRacket({ executable, args, env: userEnvironment(env) });
  if (!failure) return stdout.split(/\r?\n/).filter(Boolean);
  throw new UserError(`Racket did not tell its ${subject}: ${failure}`, { hint });
}

function cacheIn(store: Store): ArchiveCache {
  const find = (id: string, novel: boolean): ReturnType<Store['find']> =>
    store.find({ key: ['package sources', id], current: () => '', novel });
  return {
    get: async (id) => (await find(id, false)).found?.files.archive,
    put: async (id, archive) => (await find(id, true)).save({ inputs: {}, result: null, files: { archive } }),
  };
}
