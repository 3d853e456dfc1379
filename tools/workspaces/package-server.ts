// A catalog, archives and git repositories in one folder, served on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isolatedEnvironment, type Environment } from '../sandbox/environment.ts';
import { writeFiles, type Files } from './write-files.ts';

/** Answers a request itself, and says so. */
export type Interceptor = (request: IncomingMessage, response: ServerResponse) => boolean;

/** A package's files, or the folder that has them. */
export type PackageFiles = Files | string;

export interface Published {
  source: string;
  checksum: string;
}

export class PackageServer {
  /** What is served. It is a folder catalog too. */
  readonly folder: string;
  /** The path of each request. */
  readonly requests: string[] = [];
  url = '';
  intercept: Interceptor | undefined;
  readonly #base: string;
  readonly #env: Environment;
  readonly #servers: Server[] = [];

  static async start(base: string): Promise<PackageServer> {
    const server = new PackageServer(base);
    server.url = `http://127.0.0.1:${await server.#listen(createServer())}/`;
    return server;
  }

  private constructor(base: string) {
    this.#base = base;
    this.#env = isolatedEnvironment(base);
    this.folder = join(base, 'served');
    mkdirSync(this.folder, { recursive: true });
  }

  /** Serves the same over HTTPS, with a certificate that nobody trusts yet. */
  async secure(): Promise<{ url: string; certificate: string }> {
    const [key, certificate] = [join(this.#base, 'key.pem'), join(this.#base, 'certificate.pem')];
    const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-days', '2'];
    const names = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
    this.#run('openssl', ['req', '-x509', ...kind, ...names, '-keyout', key, '-out', certificate]);
    const port = await this.#listen(
      createSecureServer({ key: readFileSync(key), cert: readFileSync(certificate) }),
    );
    return { url: `https://localhost:${port}/`, certificate };
  }

  /** From now on, answers only those who give this user and password. */
  demandLogin(user: string, password: string): void {
    const expected = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
    this.intercept = ({ headers }, response) =>
      headers.authorization !== expected &&
      Boolean(response.writeHead(401, { 'WWW-Authenticate': 'Basic' }).end());
  }

  stop(): void {
    for (const server of this.#servers) server.close().closeAllConnections();
  }

  /** Lists a package in the catalog at `catalog`, a path with a final slash. `more` is further pairs, as text. */
  list(name: string, { source, checksum }: Published, more = '', catalog = ''): void {
    const fields = `(source . ${JSON.stringify(source)}) (checksum . "${checksum}") ${more}`;
    writeFiles(this.folder, { [`${catalog}pkg/${name}`]: `#hash((name . "${name}") ${fields})\n` });
  }

  /** Packs files as `file`, which ends in `.tar` or `.tgz`. Its source is relative to the catalog. */
  archive(file: string, files: PackageFiles): Published {
    const folder = this.stage(files);
    const path = join(this.folder, 'files', file);
    mkdirSync(join(this.folder, 'files'), { recursive: true });
    this.#run('tar', [
      file.endsWith('.tar') ? '-cf' : '-czf',
      path,
      '-C',
      this.#base,
      folder.slice(this.#base.length + 1),
    ]);
    return this.published(file);
  }

  /** For a file that is in `files/` already. */
  published(file: string): Published {
    const bytes = readFileSync(join(this.folder, 'files', file));
    return { source: `files/${file}`, checksum: createHash('sha1').update(bytes).digest('hex') };
  }

  /** Commits exactly these files to the repository `name`.git, on the branch `main`. */
  commit(name: string, files: PackageFiles): Published {
    const work = ['--work-tree', this.stage(files)];
    mkdirSync(join(this.folder, `${name}.git`), { recursive: true });
    this.git(name, ['init', '--quiet', '--bare', '--initial-branch=main', '--template=']);
    this.git(name, [...work, 'add', '--all', '--force']);
    this.git(name, [...work, 'commit', '--quiet', '--allow-empty', '--message', 'Change']);
    return { source: `${this.url}${name}.git`, checksum: this.git(name, ['rev-parse', 'HEAD']) };
  }

  git(name: string, args: string[]): string {
    return this.#run('git', ['--git-dir', join(this.folder, `${name}.git`), ...args]);
  }

  /** A folder with just these files, which lasts until the next call. */
  stage(files: PackageFiles): string {
    const folder = join(this.#base, 'staged');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    if (typeof files === 'string') cpSync(files, folder, { recursive: true, verbatimSymlinks: true });
    else writeFiles(folder, files);
    return folder;
  }

  #run(command: string, args: string[]): string {
    return execFileSync(command, args, { env: this.#env, cwd: this.#base, stdio: 'pipe' }).toString().trim();
  }

  async #listen(server: Server): Promise<number> {
    this.#servers.push(server.on('request', (request, response) => void this.#answer(request, response)));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '/', this.url);
    this.requests.push(url.pathname);
    if (this.intercept?.(request, response)) return;
    if (url.pathname.includes('.git/')) return this.#answerGit(url, request, response);
    const file = join(this.folder, decodeURIComponent(url.pathname));
    if (statSync(file, { throwIfNoEntry: false })?.isFile()) response.end(readFileSync(file));
    else response.writeHead(404).end();
  }

  async #answerGit(url: URL, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const env = {
      ...this.#env,
      GIT_PROJECT_ROOT: this.folder,
      GIT_HTTP_EXPORT_ALL: '1',
      PATH_INFO: url.pathname,
      QUERY_STRING: url.search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'],
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
      GIT_PROTOCOL: request.headers['git-protocol']?.toString(),
    };
    const backend = spawn('git', ['http-backend'], { env, stdio: ['pipe', 'pipe', 'ignore'] });
    request.pipe(backend.stdin.on('error', () => undefined));
    const output = await buffer(backend.stdout);
    const end = output.indexOf('\r\n\r\n');
    const lines = output.subarray(0, end).toString().split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
    response.writeHead(parseInt(Status), headers).end(output.subarray(end + 4));
  }
}
