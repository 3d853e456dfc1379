import { readTable, type Toolchain } from '@plt/racket-bridge';
import { symbolName, textOf } from '@plt/sexp';
import { join } from '@plt/system';
import { sortedSet } from '@plt/workspace-files';
import { type Inputs, isLinked, type Session } from '@plt/workspace-session';

interface Site {
  redirect?: string;
  /** The hash of the index of Racket's installed documentation, if there is one. */
  installedDocs?: string;
  /** The names under which the collects roots are registered as packages. */
  roots: string[];
  /** Whether a link can lead into a locked package. */
  locksPackages: boolean;
  /** Whether to write the definitions' signatures too, which only editors read. */
  signatures: boolean;
}

/** Where links out of the workspace lead. */
export function siteOf({ options, catalog }: Session, { workspace, installation, hashes }: Inputs): Site {
  const { doc } = installation.toolchain.folders;
  const roots = workspace.projects.filter((each) => options.collects.includes(each.package.root));
  return {
    redirect: redirectPage(options.docsSite, installation.toolchain),
    installedDocs: (doc && hashes.of(join(doc, 'docindex.sqlite'))) || undefined,
    roots: sortedSet(roots.map((each) => each.package.name)),
    locksPackages: (catalog.lock?.packages.size ?? 0) > 0,
    signatures: isLinked(installation.toolchain, workspace.root),
  };
}

/**
 * The page of a documentation site that redirects by tag. A release's configuration names the one for its version.
 * Undefined leaves it to Racket's own default.
 */
function redirectPage(site: string | undefined, { config }: Toolchain): string | undefined {
  if (site !== undefined)
    return new URL(site).pathname.endsWith('.html')
      ? site
      : new URL('local-redirect/index.html', site.replace(/\/?$/, '/')).href;
  const table = readTable(join(config, 'config.rktd'));
  const entries = table?.type === 'hash' ? table.entries : [];
  return textOf(entries.find(([key]) => symbolName(key) === 'doc-search-url')?.[1]);
}
