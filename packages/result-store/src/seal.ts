// What is kept at an address is `plt1`, then the SHA-256 of the address and the body, then the body. So bytes that
// are damaged, cut short, or moved from another address do not open.
import { createHash, hash } from 'node:crypto';

/** Part of every address and of the local folder's name, so that two formats never meet. */
export const FORMAT = 1;
export const MAGIC = Buffer.from(`plt${FORMAT}`);
const HEAD = MAGIC.length + 32;

export function addressOf(...parts: unknown[]): string {
  return hash('sha256', `plt${FORMAT}${JSON.stringify(parts)}`);
}

export function contentAddress(body: Uint8Array): string {
  return createHash('sha256').update(MAGIC).update(body).digest('hex');
}

export function seal(address: string, body: Uint8Array): Buffer {
  return Buffer.concat([MAGIC, createHash('sha256').update(address).update(body).digest(), body]);
}

export function unseal(address: string, sealed: Buffer): Buffer | 'damaged' {
  const body = sealed.subarray(HEAD);
  const head = Buffer.concat([MAGIC, createHash('sha256').update(address).update(body).digest()]);
  return head.equals(sealed.subarray(0, HEAD)) ? body : 'damaged';
}

/** A place that keeps bodies by address. What is there is never replaced, unless it is damaged. */
export interface Backend {
  get(address: string): Promise<Buffer | 'damaged' | undefined>;
  /** `taken` if something is there already. A backend that cannot be written to drops the body. */
  put(address: string, body: Uint8Array): Promise<'taken' | undefined>;
}
