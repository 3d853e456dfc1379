import { moduleIndex } from '@plt/catalog-client';
import { scanModule } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import { supplierFor } from '../outside/catalog/supplier.ts';

/** The packages that the catalogs list as having a module, or a language, such as `data/queue`. */
export async function findPackages(session: Session, module: string): Promise<string[]> {
  const [reference] = /^[\w+%./-]+$/.test(module)
    ? scanModule(Buffer.from(`(require ${module})`)).references
    : [];
  if (reference?.kind !== 'lib')
    throw new UserError(`\`${module}\` is not a module's name`, { hint: 'write one such as `data/queue`' });
  const { catalogs } = supplierFor(session, await session.toolchain());
  const names = (await moduleIndex(catalogs))([reference.path, `${module}/lang/reader.rkt`]);
  if (names.length === 0) throw new UserError(`no catalog lists a package with ${reference.path}`);
  return names;
}
