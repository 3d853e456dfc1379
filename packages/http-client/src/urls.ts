// A password with `/`, `?` or `#` in it ends a URL's authority early, so these functions do not trust the parser.
import { unescape } from 'node:querystring';

export const INVALID_URL_HINT = 'in a user name or a password, write / as %2F, ? as %3F and # as %23';

/** Any other parameter may hold a token. */
const PUBLIC_PARAMETER = /^(path|version)=[^&#]*$/;
/** The real host, after what the parser took for a host and a path. */
const LATER_HOST = /@([\w-]+(\.[\w-]+)+(:\d+)?|[\w-]+:\d+|localhost)([/?#]|$)/;

/** Refuses `https://to/ken@example.org/` too, which would send a part of the token to the host `to`. */
export function parseUrl(text: string, base?: URL): URL | undefined {
  if (!URL.canParse(text, base?.href)) return undefined;
  const url = new URL(text, base);
  const isBareHost = /^[^.[]+$/.test(url.hostname) && url.hostname !== 'localhost';
  return isBareHost && LATER_HOST.test(url.pathname + url.search + url.hash) ? undefined : url;
}

/** A URL, valid or not, for a message. It leaves out whatever could be part of a password or a token. */
export function showUrl(url: URL | string): string {
  const [, scheme = '', rest = ''] = /^([^:@]*:\/\/)?(.*)$/s.exec(String(url)) ?? [];
  const login = rest.slice(0, rest.lastIndexOf('@') + 1);
  // There is no telling whether the `?` is in a password, or the `@` in a token.
  if (login.includes('?')) return `${scheme}…`;
  const [, place = '', query, fragment = ''] =
    /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(rest.slice(login.length)) ?? [];
  const start = scheme + (/[/#\\]/.test(login) ? '…@' : '');
  // What stands in the place of a port and is none was a password, cut short at a space.
  if (scheme && !/^(\[.*\]|[^:/]*)(:\d*)?(\/|$)/.test(place)) return `${start}${place.split(':')[0]}:…`;
  if (query === undefined) return start + place + fragment;
  const parameters = query.split('&');
  const secret = parameters.findIndex((each) => !PUBLIC_PARAMETER.test(each));
  return `${start}${place}?${secret < 0 ? query + fragment : [...parameters.slice(0, secret), '…'].join('&')}`;
}

/** The header that sends a URL's user and password. A `%` that starts no escape stands for itself. */
export function basicLogin({ username, password }: URL): string | undefined {
  if (username === '' && password === '') return undefined;
  return `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}`;
}
