// Where the manuals of locked packages can be read. The site of a Racket release has only the main distribution's.
import { modulesOf, type LockedPackage } from '@plt/catalog-client';
import { LockedView, namedCatalogs } from '@plt/package-supply';
import { type Inputs, ownPackages, type Session } from '@plt/workspace-session';
import { siteOf } from './site.ts';

/** The redirection page of the site that has the manuals of all packages in Racket's public catalog. */
const PACKAGES_SITE = 'https://docs.racket-lang.org/local-redirect/index.html';

/** `site` is a redirection page, or '' if no site is known to have the package's manuals. */
export type LockedManuals = [name: string, site: string];

/** Gives the locked package that has a collection path, whether or not it has been fetched. */
export function lockedPackageLookup(
  session: Session,
  inputs: Inputs,
): (library: string) => LockedManuals | undefined {
  let holders: Map<string, LockedManuals> | undefined;
  const search = (): Map<string, LockedManuals> => {
    const { catalog, workspace, env, options } = session;
    if (!catalog.lock) return new Map();
    const own = ownPackages(workspace, env, { onFault: () => undefined });
    const chosen = options.docsSite === undefined ? undefined : siteOf(session, inputs).redirect;
    return new Map(
      [...new LockedView(catalog.lock, own, inputs.installation).pins].flatMap(([name, pin]) => {
        const locked = catalog.lock?.packages.get(name);
        const site = chosen ?? (locked && isPublic(locked, namedCatalogs(env, options)) ? PACKAGES_SITE : '');
        return modulesOf(pin).map((path): [string, LockedManuals] => [path, [name, site]]);
      }),
    );
  };
  return (library) => (holders ??= search()).get(library);
}

/** The lock does not say which catalog gave a source. One that is a folder may be a mirror of the public one. */
function isPublic({ origin, source = '' }: LockedPackage, catalogs: string[] = []): boolean {
  const isRemote = (address: string): boolean => /^(?!file:)[a-z+]+:\/\//i.test(address);
  const isRackets = (address: string): boolean =>
    /^https?:\/\/([\w-]+\.)*racket-lang\.org(\/|$)/i.test(address);
  const servers = catalogs.filter(isRemote);
  return origin === 'catalog' && isRemote(source) && (servers.length === 0 || servers.some(isRackets));
}
