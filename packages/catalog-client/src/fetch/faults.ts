import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '@plt/user-error';

/** The place answers, and has no such thing. */
export class NotFoundError extends UserError {}

/** A fault that may pass. */
export class TransientError extends UserError {}

const RETRY_DELAYS_MS = [100, 400, 1600];

export async function retrying<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      const delay = RETRY_DELAYS_MS[attempt - 1];
      if (delay === undefined)
        throw new UserError(`${error.reason} (tried ${attempt} times)`, {
          hint: 'try again; to build without a network, name a folder from `plt pkg mirror` in PLT_CATALOGS',
        });
      await sleep(delay);
    }
  }
}

/** How long a server may be silent. */
export function timeoutSeconds(env: NodeJS.ProcessEnv): number {
  const text = env.PLT_PKG_TIMEOUT?.trim() || '60';
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new UserError(`PLT_PKG_TIMEOUT must be a whole number of seconds, but is \`${text}\``);
}
