import { existsSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { HttpError } from '@plt/http-client';
import { errorCode, UserError } from '@plt/user-error';
import { formatSpec, inRange, type PackageSpec } from '../package-spec.ts';
import { checkName, type PackageVersion } from '../package-version.ts';
import { askHttp } from './http.ts';
import { askMirror } from './mirror.ts';
import {
  configuredSource,
  makeQuery,
  type Query,
  queryUrl,
  type Reply,
  type Source,
  SourceError,
} from './source.ts';

export interface SourceOptions {
  /** Supplies `PLTPLANETURL`, `PLT_PLANET_TIMEOUT`, and the proxies and certificates. */
  env: NodeJS.ProcessEnv;
  racketVersion?: string;
}

export interface Download {
  pkg: PackageVersion;
  content: Buffer;
}

/** The source works, and has no version that will do. */
export class PackageNotFoundError extends UserError {}

/** Gets the newest archive that will do from the configured source, and writes nothing. */
export async function downloadPackage(
  spec: PackageSpec,
  { env, racketVersion }: SourceOptions,
): Promise<Download> {
  checkName(spec);
  const source = configuredSource(env, spec);
  const reply = await ask(source, makeQuery(spec, env, racketVersion), env);
  if ('notFound' in reply) {
    const detail = reply.notFound && ` (${reply.notFound})`;
    throw new PackageNotFoundError(
      `${source.name} has no package that matches ${formatSpec(spec)}${detail}`,
      {
        hint: 'check the owner, the name and the version, and that PLTPLANETURL names the right source',
      },
    );
  }
  const { major, minor, content } = reply;
  if (!inRange(spec, reply)) throw failure(source, spec, `the server sent version ${major}:${minor} instead`);
  return { pkg: { owner: spec.owner, name: spec.name, major, minor }, content };
}

/** Downloads into a file that must not exist yet. */
export async function fetchPackage(
  spec: PackageSpec,
  file: string,
  options: SourceOptions,
): Promise<PackageVersion> {
  if (existsSync(file)) {
    throw new UserError(`${file} exists already`, { hint: 'move it away, or fetch in another folder' });
  }
  const { pkg, content } = await downloadPackage(spec, options);
  writeAtomically(file, content);
  return pkg;
}

/** The address from which the configured HTTP server gives a package. */
export function downloadUrl(spec: PackageSpec, { env, racketVersion }: SourceOptions): string {
  checkName(spec);
  const source = configuredSource(env, spec);
  if (source.kind === 'http') return queryUrl(source.url, makeQuery(spec, env, racketVersion)).href;
  throw new UserError(`packages at ${source.name} have no URL`, {
    hint: 'set PLTPLANETURL to an HTTP server',
  });
}

async function ask(source: Source, query: Query, env: NodeJS.ProcessEnv): Promise<Reply> {
  try {
    if (source.kind === 'mirror') return askMirror(source.folder, query);
    if (source.kind === 'socket') return await (await import('./socket.ts')).askSocket(source, query);
    return await askHttp(source.url, query, env);
  } catch (error) {
    if (error instanceof HttpError) throw failure(source, query.spec, error.reason, error.hint);
    if (!(error instanceof SourceError) && errorCode(error) === undefined) throw error;
    throw failure(source, query.spec, (error as Error).message || String(errorCode(error)));
  }
}

function failure(
  source: Source,
  spec: PackageSpec,
  reason: string,
  hint = 'try again, or set PLTPLANETURL to another server or to a mirror folder',
): UserError {
  return new UserError(`cannot get ${formatSpec(spec)} from ${source.name}: ${reason}`, { hint });
}
