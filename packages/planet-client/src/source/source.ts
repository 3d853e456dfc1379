import { fileURLToPath } from 'node:url';
import { INVALID_URL_HINT, parseUrl, showUrl } from '@plt/http-client';
import { resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { formatSpec, type PackageSpec } from '../package-spec.ts';

/** Where archives come from. `name` is for messages, and holds no password. */
export type Source = { name: string } & (
  | { kind: 'http'; url: URL }
  | { kind: 'socket'; host: string; port: number }
  | { kind: 'mirror'; folder: string }
);

export interface Query {
  spec: PackageSpec;
  /** The client's version of Racket, by which a server chooses among its repositories. */
  language: string;
  /** How long the server may stay silent. */
  timeoutMs: number;
}

export type Reply = { major: number; minor: number; content: Buffer } | { notFound: string };

/** A failure of a source. A `transient` one is worth another try. */
export class SourceError extends Error {
  readonly transient: boolean;

  constructor(message: string, { transient = false } = {}) {
    super(message);
    this.transient = transient;
  }
}

/** Archives are held in memory; real ones are a few megabytes at most. */
export const MAX_ARCHIVE_BYTES = 512 * 1024 * 1024;
export const TRIES = 3;
const SOCKET_PORT = 270;
// Every Racket since 4.0 is served from one repository, so any such version will do when none is known.
const DEFAULT_LANGUAGE = '8.7';
const SOURCE_HINT =
  'set PLTPLANETURL to a server (http://…, https://… or planet://host:port) or to a mirror folder';

/** The source that `PLTPLANETURL` names. There is no default, so that nothing is fetched from a place nobody chose. */
export function configuredSource(env: NodeJS.ProcessEnv, wanted: PackageSpec): Source {
  const setting = env.PLTPLANETURL;
  if (!setting)
    throw new UserError(`cannot get ${formatSpec(wanted)}: no source of PLaneT packages is set`, {
      hint: SOURCE_HINT,
    });
  const mirror = (folder: string): Source => ({ kind: 'mirror', folder, name: folder });
  if (!/^[a-z][a-z\d+.-]+:/i.test(setting)) return mirror(resolve(setting));

  const url = parseUrl(setting);
  if (url?.protocol === 'file:' && url.host === '') return mirror(fileURLToPath(url));
  if (url?.protocol === 'http:' || url?.protocol === 'https:') {
    return { kind: 'http', url, name: showUrl(url).replace(/[?#].*/, '') };
  }
  if (url?.protocol === 'planet:' && url.hostname) {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    return { kind: 'socket', host, port: Number(url.port || SOCKET_PORT), name: `planet://${url.host}` };
  }
  throw new UserError('PLTPLANETURL is not an address that can be used', {
    hint: setting.includes('@') ? INVALID_URL_HINT : SOURCE_HINT,
  });
}

export function makeQuery(
  spec: PackageSpec,
  env: NodeJS.ProcessEnv,
  racketVersion = DEFAULT_LANGUAGE,
): Query {
  const seconds = Number(env.PLT_PLANET_TIMEOUT || 30);
  if (!(seconds > 0 && seconds <= 86_400)) {
    throw new UserError(`PLT_PLANET_TIMEOUT must be a number of seconds, not "${env.PLT_PLANET_TIMEOUT}"`);
  }
  return { spec, language: racketVersion, timeoutMs: seconds * 1000 };
}

/** The parts of a request, in order, each value as Racket's `write` prints it. */
export function queryFields({ spec, language }: Query): Record<string, string> {
  return {
    lang: JSON.stringify(language),
    name: JSON.stringify(spec.name),
    maj: String(spec.major ?? '#f'),
    'min-lo': String(spec.minMinor),
    'min-hi': String(spec.maxMinor ?? '#f'),
    path: `(${JSON.stringify(spec.owner)})`,
  };
}

export function queryUrl(servlet: URL, query: Query): URL {
  const url = new URL(servlet);
  url.search = new URLSearchParams(queryFields(query)).toString();
  return url;
}
