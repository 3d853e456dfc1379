import { join } from 'node:path';
import { readTable, type Toolchain } from '@plt/racket-bridge';
import { symbolName, textOf } from '@plt/sexp';

/**
 * The page of a documentation site that redirects by tag. A release's configuration names the one for its version.
 * Undefined leaves it to Racket's own default.
 */
export function redirectPage(site: string | undefined, { config }: Toolchain): string | undefined {
  if (site !== undefined)
    return new URL(site).pathname.endsWith('.html')
      ? site
      : new URL('local-redirect/index.html', site.replace(/\/?$/, '/')).href;
  const table = readTable(join(config, 'config.rktd'));
  const entries = table?.type === 'hash' ? table.entries : [];
  return textOf(entries.find(([key]) => symbolName(key) === 'doc-search-url')?.[1]);
}
