import { ANY_RACKET, contentHash, writeMirrored, type Mirrored } from '@plt/catalog-client';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import { obtain } from '../outside/catalog/externals.ts';
import { Supplement } from '../outside/catalog/supplement.ts';
import { supplierFor } from '../outside/catalog/supplier.ts';
import { viewOfLock } from './lock.ts';

/** Copies every locked package into `folder`, and those of the distribution that this Racket lacks. Counts them. */
export async function mirrorLock(session: Session, folder: string): Promise<number> {
  const view = await viewOfLock(session);
  const { installation } = await session.register();
  const supplier = supplierFor(session, installation.toolchain);
  let copied = 0;
  for (const [name, pkg] of view.lock.packages) {
    const main = pkg.unavailable.includes(ANY_RACKET) ? [] : [{ pin: pkg }];
    const states: Mirrored[] = [];
    for (const each of [...main, ...Object.entries(pkg.racket).map(([racket, pin]) => ({ racket, pin }))]) {
      try {
        states.push({ ...each, content: await obtain(view, supplier, name, each.pin) });
      } catch (error) {
        if (!(error instanceof UserError) || view.pins.get(name) === each.pin) throw error;
        session.events.warn(`${error.reason}\n  only another platform or Racket needs that source`);
      }
    }
    if (states.length === 0) continue;
    await writeMirrored(folder, name, states);
    copied++;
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
  return copied + lacking.size;
}
