/** Lines count from 1 and columns from 0, as in Racket's own messages. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
}

/** A fault in the user's input or machine. It is shown as its message, never as a stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
  readonly reason: string;
  readonly location: Location | undefined;
  readonly hint: string | undefined;

  constructor(reason: string, details: { location?: Location; hint?: string } = {}) {
    const { location, hint } = details;
    super(`${location ? `${formatLocation(location)}: ` : ''}${reason}${hint ? `\n  hint: ${hint}` : ''}`);
    this.reason = reason;
    this.location = location;
    this.hint = hint;
  }
}

export function formatLocation({ file, line, column }: Location): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

const SYSTEM_HINTS: Record<string, string> = {
  ENOSPC: 'free some disk space and run the command again',
  EDQUOT: 'free some disk space and run the command again',
  EACCES: "check the file's permissions",
  EPERM: "check the file's permissions",
  EROFS: 'work in a folder that can be written to',
};

/** The text to show for an error. Only a fault of this program keeps its stack trace. */
export function describeError(error: unknown): string {
  if (error instanceof UserError) return error.message;
  if (!(error instanceof Error)) return String(error);
  if (!('syscall' in error)) return error.stack ?? error.message;
  return new UserError(error.message, { hint: SYSTEM_HINTS[errorCode(error) ?? ''] }).message;
}

/** A fault in the user's input or machine, and not one of this program. */
export function isUserFault(error: unknown): error is Error {
  return error instanceof UserError || errorCode(error) !== undefined;
}

/** The code of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
