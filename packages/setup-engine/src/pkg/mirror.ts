import { join } from 'node:path';
import { contentHash, writeMirrored } from '@plt/catalog-client';
import { obtain } from '../outside/catalog/parcels.ts';
import { Supplement } from '../outside/catalog/supplement.ts';
import { supplierFor } from '../outside/catalog/supplier.ts';
import type { Session } from '../session/session.ts';
import { viewOfLock } from './lock.ts';

/** Copies every locked package into `folder`, and those of the distribution that this Racket lacks. Counts them. */
export async function mirrorLock(session: Session, folder: string): Promise<number> {
  const view = await viewOfLock(session);
  const { installation } = await session.register();
  const supplier = supplierFor(session, installation.toolchain);
  for (const [name, pkg] of view.lock.packages) {
    const pins = [{ pin: pkg }, ...Object.entries(pkg.racket).map(([racket, pin]) => ({ racket, pin }))];
    const states = pins.map(async (each) => ({
      ...each,
      content: await obtain(view, supplier, name, each.pin),
    }));
    await writeMirrored(folder, name, await Promise.all(states));
  }
  const supplement = new Supplement(session, installation, view, supplier);
  const asked = view.lock.distribution.filter((name) => view.requestFor(name) && !view.isOwn(name));
  const lacking = await supplement.choose({ distribution: new Set(asked), outside: new Map() });
  for (const name of lacking.keys()) {
    const content = await supplement.contentOf(name);
    await writeMirrored(join(folder, view.installed.version), name, [
      { pin: { sha256: contentHash(content) }, content },
    ]);
  }
  return view.lock.packages.size + lacking.size;
}
