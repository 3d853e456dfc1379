import { UserError } from '@plt/user-error';

/** The place answers, and has no such thing. */
export class NotFoundError extends UserError {}

export const TRIES = 4;
export const OFFLINE_HINT =
  'try again; to build without a network, name a folder from `plt pkg mirror` in PLT_CATALOGS';

/** How long a server may be silent. */
export function timeoutSeconds(env: NodeJS.ProcessEnv): number {
  const text = env.PLT_PKG_TIMEOUT?.trim() || '60';
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new UserError(`PLT_PKG_TIMEOUT must be a whole number of seconds, but is \`${text}\``);
}
