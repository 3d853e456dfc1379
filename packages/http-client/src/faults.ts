import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '@plt/user-error';

export interface Reply {
  status: number;
  /** By their names in lower case. */
  headers: Record<string, string | string[] | undefined>;
  /** Only the start of it, unless the status is 200. */
  body: Buffer;
  redirected: boolean;
  /** Milliseconds from the start of the request to the start of this reply. */
  latency: number;
}

/** `silent` and `transient` faults may pass. */
type Kind = 'silent' | 'transient' | 'lasting';

/** A request that got no usable reply. Its reason does not say which, and holds no secret. */
export class HttpError extends UserError {
  readonly kind: Kind;

  constructor(kind: Kind, reason: string, hint?: string) {
    super(reason, { hint });
    this.kind = kind;
  }
}

/** Calls `work` until it ends with no fault that `mayPass`, and waits four times as long after each try. */
export async function retrying<Result>(
  tries: number,
  mayPass: (error: unknown) => boolean,
  work: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!mayPass(error)) throw error;
      if (attempt >= tries)
        throw new HttpError('transient', `${(error as Error).message} (tried ${attempt} times)`);
      await sleep(100 * 4 ** (attempt - 1));
    }
  }
}

/** A server's words, made short and safe to print on a terminal. */
export function quoteServer(text: string): string {
  return text
    .replace(/[\p{C}\s]+/gu, ' ')
    .trim()
    .slice(0, 200);
}
