import { UserError } from '@plt/user-error';

/** The file is some other program's, such as a gnuplot script with the same extension. */
export class NotAnArchiveError extends UserError {
  constructor(file: string, hint = 'an archive is made by `plt pack` or `raco pack`') {
    super('not a PLT archive', { location: { file }, hint });
  }
}

export function archiveError(file: string, reason: string, hint?: string): UserError {
  return new UserError(reason, { location: { file }, hint });
}

export function corruptError(file: string, reason: string): UserError {
  return archiveError(file, `the archive is corrupt: ${reason}`, 'get a fresh copy, or pack it again');
}

/** Shortens an archive's text for a message, and keeps its control characters off the terminal. */
export function excerpt(text: string): string {
  return printable(text.length > 240 ? `${text.slice(0, 160)}...${text.slice(-60)}` : text);
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** An entry's path, as messages name it. */
export function quotePath(path: string[]): string {
  return `\`${excerpt(path.join('/')) || '.'}\``;
}
