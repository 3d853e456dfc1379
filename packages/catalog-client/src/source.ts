// Package sources, as `raco pkg` tells them apart.
import { fileURLToPath } from 'node:url';
import { UserError } from '@plt/user-error';

export type Source =
  | { kind: 'name'; name: string }
  /** `place` is a URL or a path. */
  | { kind: 'archive' | 'folder'; name: string | undefined; place: URL | string }
  | { kind: 'git'; name: string | undefined; repository: string; ref: string | undefined; path: string[] };

const ARCHIVE = /\.(plt|zip|tar|tgz|tar\.gz)$/;
const SECRET_QUERY = /token|key|secret|sig|auth|pass|credential/i;

export const isPackageName = (text: string): boolean => /^[\w-]+$/.test(text);
export const isRemote = (text: string): boolean => /^(https?|github|git(\+https?)?):\/\//.test(text);

/** `name` is undefined where the source does not end in a package's name, which only a catalog can make up for. */
export function parseSource(text: string): Source {
  if (isPackageName(text)) return { kind: 'name', name: text };
  try {
    if (isRemote(text)) return remoteSource(new URL(text));
    if (text.startsWith('file://')) return localSource(fileURLToPath(text));
  } catch (error) {
    throw wrongSource(text, error instanceof UserError ? error.reason : 'it is not a valid URL');
  }
  if (/^[a-z+]*:\/\//i.test(text)) throw wrongSource(text, 'Racket does not know that kind of URL');
  if (text === '' || text.includes('\0')) throw wrongSource(text, 'it is not a path');
  return localSource(text);
}

/** A URL that can be shown and committed: without a user, a password, or a query that looks like a secret. */
export function withoutSecrets(text: string): string {
  if (!text.includes('://')) return text;
  return text.replace(/:\/\/[^/?#]*@/, '://').replace(/\?([^#]*)/, (_, query: string) => {
    const kept = query.split('&').filter((pair) => !SECRET_QUERY.test(pair.split('=')[0] ?? ''));
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });
}

function localSource(path: string): Source {
  return fileSource(path, path.split(/[/\\]/).findLast(Boolean) ?? '', ARCHIVE.test(path));
}

function fileSource(place: URL | string, last: string, isArchive: boolean): Source {
  return { kind: isArchive ? 'archive' : 'folder', name: nameIn(last.replace(ARCHIVE, '')), place };
}

function remoteSource(url: URL): Source {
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
  return gitSource(
    `${scheme}//${user}${url.host}/${parts.join('/')}`,
    decodeURIComponent(url.hash.slice(1)) || undefined,
    url.searchParams.get('path')?.split('/').filter(Boolean) ?? [],
  );
}

function gitSource(repository: string, ref: string | undefined, path: string[]): Source {
  if (path.some((part) => part === '.' || part === '..'))
    throw new UserError('its path has `.` or `..` in it');
  // To git, these would be an option, a pattern or a mapping of names.
  if (ref !== undefined && /^[-+]|[\p{Cc} :*?[\\^~]/u.test(ref))
    throw new UserError(`${JSON.stringify(ref)} is not the name of a branch, a tag or a commit`);
  const name = nameIn(path.at(-1) ?? repository.replace(/^.*\/|\.git$/g, ''));
  return { kind: 'git', name, repository, ref, path };
}

function nameIn(text: string): string | undefined {
  return isPackageName(text) ? text : undefined;
}

function wrongSource(text: string, reason: string): UserError {
  return new UserError(`${JSON.stringify(withoutSecrets(text))} is not a package source: ${reason}`);
}
