import { describeError, isUserFault } from '@plt/user-error';

/** Nx prints an error's stack, which says nothing about a fault in the user's files. */
export function withoutStack(error: unknown): never {
  if (!isUserFault(error)) throw error;
  const message = describeError(error);
  throw Object.assign(new Error(message), { stack: message });
}
