import { readTextIfPresent } from '@plt/atomic-file';
import {
  describe,
  faultOf,
  hasConflict,
  isSamePackage,
  LOCK_FILE,
  mergeLocks,
  parseLock,
  showPin,
  sidesOfConflict,
  writeLock,
  type Lock,
  type LockedPackage,
  type Pin,
  type Sides,
  type Supplier,
} from '@plt/catalog-client';
import { findToolchain } from '@plt/racket-bridge';
import { Store } from '@plt/result-store';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { readOptions } from '@plt/workspace-session';
import { supplierFor } from '../outside/catalog/supplier.ts';

const TAKE_ONE_SIDE = `restore one side's ${LOCK_FILE} from version control, and run \`plt pkg lock\``;

/**
 * Replaces a lock that has a merge conflict with the packages of both sides. No session can be opened before that,
 * and `relock` then drops what is no longer declared.
 */
export async function mendLock(
  root: string,
  env: NodeJS.ProcessEnv,
  tell: (text: string) => void,
): Promise<void> {
  const text = readTextIfPresent(join(root, LOCK_FILE)) ?? '';
  if (!hasConflict(text)) return;
  const { lock, disputes } = mergeLocks(
    (await sidesInGit(root, env)) ?? (await sidesInText(root, env, text, tell)),
  );
  writeLock(root, lock);
  tell(`Merged the two sides of ${LOCK_FILE}`);
  for (const { name, kept, dropped } of disputes)
    tell(
      `warning: both sides moved \`${name}\`; kept ${showPin(kept)}, and not ${showPin(dropped)}\n  hint: \`plt pkg update ${name}\` takes the newest`,
    );
}

/** During a merge or a rebase, git's index has each side whole, and their ancestor. */
async function sidesInGit(root: string, env: NodeJS.ProcessEnv): Promise<Sides<Lock> | undefined> {
  const { execa } = await import('execa');
  const [base, ours, theirs] = await Promise.all(
    [1, 2, 3].map(async (stage) => {
      const options = { cwd: root, env, extendEnv: false, reject: false } as const;
      const { failed, stdout } = await execa(
        'git',
        ['cat-file', 'blob', `:${stage}:./${LOCK_FILE}`],
        options,
      );
      return failed || hasConflict(stdout) ? undefined : parseLock(stdout);
    }),
  );
  return ours && theirs && { base, ours, theirs };
}

/** Lines of one side's entry may have merged into the other's, so an entry that differs is read from its files again. */
async function sidesInText(
  root: string,
  env: NodeJS.ProcessEnv,
  text: string,
  warn: (text: string) => void,
): Promise<Sides<Lock>> {
  const texts = sidesOfConflict(text);
  const [ours, theirs] = [parseSide(texts.ours), parseSide(texts.theirs)];
  const options = readOptions(root);
  const store = new Store(root, env, { warn: (text) => warn(`warning: ${text}`) });
  const supplier = supplierFor({ root, env, options, store }, await findToolchain(root, options.racket, env));
  const verified = async (lock: Lock, other: Lock): Promise<Lock> => {
    const packages = new Map(lock.packages);
    for (const [name, pkg] of packages)
      if (!isSamePackage(pkg, other.packages.get(name)))
        packages.set(name, await describedAgain(supplier, name, pkg));
    return { ...lock, packages };
  };
  try {
    return { ours: await verified(ours, theirs), theirs: await verified(theirs, ours) };
  } finally {
    await store.flush();
  }
}

function parseSide(text: string): Lock {
  try {
    return parseLock(text);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError('one side of its merge conflict is not a whole lock', {
      location: error.location,
      hint: TAKE_ONE_SIDE,
    });
  }
}

async function describedAgain(supplier: Supplier, name: string, pkg: LockedPackage): Promise<LockedPackage> {
  const again = async (pin: Pin): Promise<Pin> => ({
    ...pin,
    ...describe(name, await supplier.obtain(name, pin, pkg.origin)),
  });
  try {
    const racket: LockedPackage['racket'] = {};
    for (const [version, pin] of Object.entries(pkg.racket)) racket[version] = await again(pin);
    return { ...pkg, ...(await again(pkg)), racket };
  } catch (error) {
    throw faultOf(name, undefined, error, TAKE_ONE_SIDE);
  }
}
