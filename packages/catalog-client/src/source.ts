// Package sources, as `raco pkg` tells them apart.
import { fileURLToPath } from 'node:url';
import { INVALID_URL_HINT, parseUrl, showUrl } from '@plt/http-client';
import { UserError } from '@plt/user-error';

export type Source =
  | { kind: 'name'; name: string }
  /** `place` is a URL or a path. */
  | { kind: 'archive' | 'folder'; name: string | undefined; place: URL | string }
  | { kind: 'git'; name: string | undefined; repository: string; ref: string | undefined; path: string[] };

const INVALID = 'it is not a valid URL';
const ARCHIVE = /\.(plt|zip|tar|tgz|tar\.gz)$/;
/** git's short form of an SSH address, `user@host:path`. */
const SHORT_SSH = /^(\w[\w.-]*@\w[\w.-]*:)([^-?#:@][^?#@]*)([?#].*)?$/;
/** Taken for a path, `ann:secret@host/p` would be printed whole. A Windows drive has one letter. */
export const LOGIN_WITHOUT_SCHEME = /^[^/\\:]{2,}:.*@/s;
const SECRET_QUERY = /token|key|secret|sig|auth|pass|credential/i;

export const isPackageName = (text: string): boolean => /^[\w-]+$/.test(text);
/** `raco pkg` has no such sources. */
export const isSsh = (text: string): boolean => /^(git\+)?ssh:\/\//.test(text) || SHORT_SSH.test(text);
export const isRemote = (text: string): boolean =>
  /^(https?|github|git(\+https?)?):\/\//.test(text) || isSsh(text);

/** `name` is undefined where the source does not end in a package's name, which only a catalog can make up for. */
export function parseSource(text: string): Source {
  if (isPackageName(text)) return { kind: 'name', name: text };
  try {
    const [, login, path, rest = ''] = SHORT_SSH.exec(text) ?? [];
    if (login) return repositoryAt(login + path, new URL(rest, 'ssh://host/'));
    if (isRemote(text)) return remoteSource(parseUrl(text));
    if (text.startsWith('file://')) return localSource(fileURLToPath(text));
  } catch (error) {
    throw wrongSource(text, error instanceof UserError ? error.reason : INVALID);
  }
  if (/^[a-z+]*:\/\//i.test(text)) throw wrongSource(text, 'Racket does not know that kind of URL');
  if (LOGIN_WITHOUT_SCHEME.test(text)) throw wrongSource(text, INVALID);
  if (text === '' || text.includes('\0')) throw wrongSource(text, 'it is not a path');
  return localSource(text);
}

/** A valid source as the lock has it: without a user, a password, or a query that looks like a secret. */
export function withoutSecrets(text: string): string {
  if (!text.includes('://')) return text;
  // An SSH user, such as `git`, is part of the address.
  const bare = isSsh(text)
    ? text.replace(/(:\/\/[^/?#:]*):[^/?#]*@/, '$1@')
    : text.replace(/:\/\/[^/?#]*@/, '://');
  return bare.replace(/\?([^#]*)/, (_, query: string) => {
    const kept = query.split('&').filter((pair) => !SECRET_QUERY.test(pair.split('=')[0] ?? ''));
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });
}

/** A source or a path, for a message. */
export function showPlace(place: URL | string): string {
  const text = String(place);
  return text.includes('://') || LOGIN_WITHOUT_SCHEME.test(text) ? showUrl(text) : text;
}

function localSource(path: string): Source {
  return fileSource(path, path.split(/[/\\]/).findLast(Boolean) ?? '', ARCHIVE.test(path));
}

function fileSource(place: URL | string, last: string, isArchive: boolean): Source {
  return { kind: isArchive ? 'archive' : 'folder', name: nameIn(last.replace(ARCHIVE, '')), place };
}

function remoteSource(url: URL | undefined): Source {
  if (!url || url.hostname.startsWith('-')) throw new UserError(INVALID);
  const parts = url.pathname.split('/').filter(Boolean);
  const last = decodeURIComponent(parts.at(-1) ?? '');
  if (url.protocol === 'github:') {
    const [user, repository, ref, ...path] = parts.map(decodeURIComponent);
    if (url.host !== 'github.com' || ref === undefined)
      throw new UserError('it must be github://github.com/USER/REPOSITORY/BRANCH');
    return gitSource(`https://github.com/${user}/${repository}`, ref, path);
  }
  const isHttp = url.protocol.startsWith('http');
  if (isHttp && !last.endsWith('.git')) return fileSource(url, last, ARCHIVE.test(url.pathname));
  if (parts.length === 0) throw new UserError('it names no repository');
  // GitHub no longer speaks the git protocol, and Racket uses HTTPS for it too.
  const isGitHub = url.protocol === 'git:' && url.host === 'github.com';
  const scheme = isGitHub ? 'https:' : url.protocol.replace('git+', '');
  const user = url.username && `${url.username}${url.password && `:${url.password}`}@`;
  return repositoryAt(`${scheme}//${user}${url.host}/${parts.join('/')}`, url);
}

function repositoryAt(repository: string, { hash, searchParams }: URL): Source {
  return gitSource(
    repository,
    decodeURIComponent(hash.slice(1)) || undefined,
    searchParams.get('path')?.split('/').filter(Boolean) ?? [],
  );
}

function gitSource(repository: string, ref: string | undefined, path: string[]): Source {
  if (path.some((part) => part === '.' || part === '..'))
    throw new UserError('its path has `.` or `..` in it');
  // To git, these would be an option, a pattern or a mapping of names.
  if (ref !== undefined && /^[-+]|[\p{Cc} :*?[\\^~]/u.test(ref))
    throw new UserError(`${JSON.stringify(ref)} is not the name of a branch, a tag or a commit`);
  const name = nameIn(path.at(-1) ?? repository.replace(/^.*[/:]|\.git$/g, ''));
  return { kind: 'git', name, repository, ref, path };
}

function nameIn(text: string): string | undefined {
  return isPackageName(text) ? text : undefined;
}

function wrongSource(text: string, reason: string): UserError {
  const hint = reason === INVALID && text.includes('@') ? INVALID_URL_HINT : undefined;
  return new UserError(`${JSON.stringify(showPlace(text))} is not a package source: ${reason}`, { hint });
}
