// A PLaneT server on loopback, speaking both protocols. It shares no code with the client that it tests.
// It runs in the test's own process, so start its clients asynchronously.
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';

/** How the server answers one request wrongly. */
export type Fault = 'short-body' | 'silence' | 'garbage' | 'error' | 'no-version' | 'wrong-version';

export interface PlanetServer {
  /** For PLTPLANETURL. */
  url: string;
  socketUrl: string;
  socketPort: number;
  /** Each request so far, as `"8.7" "tally.plt" 1 0 #f ("ann")`. */
  requests: string[];
  /** Each of the next requests uses up one. */
  faults: Fault[];
  /** Serves an archive, or files by path, as `ann/tally.plt:1:0`. Returns the archive. */
  publish(id: string, content: Uint8Array | Record<string, string>): Buffer;
  stop(): Promise<void>;
}

interface Published {
  key: string;
  major: number;
  minor: number;
  archive: Buffer;
}

const FIELDS = ['lang', 'name', 'maj', 'min-lo', 'min-hi', 'path'];

export async function startPlanetServer(): Promise<PlanetServer> {
  const published: Published[] = [];
  const requests: string[] = [];
  const faults: Fault[] = [];
  const sockets = new Set<Socket>();

  const answer = (request: string): { fault?: Fault; found?: Published; body: Buffer } => {
    requests.push(request);
    const [, name, major, low, high, owner] =
      /^"[\d.]+" "(.+)" (\d+|#f) (\d+) (\d+|#f) \("(.+)"\)$/.exec(request) ?? [];
    const best = published
      .filter((it) => it.key === `${owner}/${name}` && (major === '#f' || it.major === Number(major)))
      .filter((it) => it.minor >= Number(low) && (high === '#f' || it.minor <= Number(high)))
      .sort((a, b) => b.major - a.major || b.minor - a.minor)[0];
    const fault = faults.shift();
    const found = best && fault === 'wrong-version' ? { ...best, major: best.major + 1 } : best;
    return {
      fault,
      found,
      body: best?.archive.subarray(0, fault === 'short-body' ? 10 : undefined) ?? Buffer.alloc(0),
    };
  };

  const http = createHttpServer((request, response) => {
    const query = new URL(request.url ?? '', 'http://127.0.0.1').searchParams;
    const { fault, found, body } = answer(FIELDS.map((field) => query.get(field)).join(' '));
    if (fault === 'silence') return;
    if (fault === 'garbage') return void request.socket.end('hello there\n');
    const refuse = (status: number, text: string): void =>
      void response.writeHead(status, { 'Content-Length': text.length, Connection: 'close' }).end(text);
    if (fault === 'error') return refuse(500, 'out of order');
    if (!found) return refuse(404, 'no such package');
    const version = { 'Package-Major-Version': found.major, 'Package-Minor-Version': found.minor };
    const headers = { 'Content-Length': found.archive.length, Connection: 'close' };
    response.writeHead(200, fault === 'no-version' ? headers : { ...headers, ...version }).end(body);
  });

  const native = createServer((socket) => {
    const lines = createInterface({ input: socket });
    lines.on('error', () => socket.destroy());
    lines.on('line', (line) => {
      if (line === 'PLaneT/1.0') return void socket.write('ok\n');
      const [, fields, owner] = /^\(0 get (.*) ("[^"]*")\)$/.exec(line) ?? [];
      if (fields === undefined) return;
      const { fault, found, body } = answer(`${fields} (${owner})`);
      if (fault === 'silence') return;
      if (fault === 'garbage') return void socket.end('hello there\n');
      if (fault === 'error') return void socket.end('(0 error malformed-request "out of order")\n');
      if (!found) return void socket.end('(0 get error not-found "no such package")\n');
      const version = fault === 'no-version' ? '' : `${found.major} ${found.minor} `;
      socket.end(Buffer.concat([Buffer.from(`(0 get ok ${version}${found.archive.length})\n`), body]));
    });
  });

  const listen = async (server: Server): Promise<number> => {
    server.on('connection', (socket: Socket) => sockets.add(socket.on('error', () => socket.destroy())));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  };
  const [httpPort, socketPort] = [await listen(http), await listen(native)];

  return {
    url: `http://127.0.0.1:${httpPort}/servlets/planet-servlet.ss`,
    socketUrl: `planet://127.0.0.1:${socketPort}`,
    socketPort,
    requests,
    faults,
    publish(id, content) {
      const [key = '', major, minor] = id.split(':');
      const archive = content instanceof Uint8Array ? Buffer.from(content) : planetArchive(content);
      // First, so that it replaces an equal version.
      published.unshift({ key, major: Number(major), minor: Number(minor), archive });
      return archive;
    },
    async stop() {
      for (const socket of sockets) socket.destroy();
      await Promise.all([http, native].map((server) => new Promise((resolve) => server.close(resolve))));
    },
  };
}

/** The archive of a PLaneT package with these files. */
export function planetArchive(files: Record<string, string>): Buffer {
  const fields = `((name) "archive") ((unpacker) 'mzscheme) ((requires) '()) ((conflicts) '()) ((plt-relative?) #f)`;
  const header = `PLT\n(lambda (request failure) (case request ${fields} (else (failure))))\n`;
  const unit = "(unit (import main-collects-parent-dir mzuntar) (export) (mzuntar void) '())\n";
  const written = (path: string[]): string => `(${path.map((name) => JSON.stringify(name)).join(' ')})`;
  const entries = Object.entries(files).map(([file, text]) => {
    const path = file.split('/');
    return `dir\n${written(path.slice(0, -1))}\nfile\n${written(path)}\n${Buffer.byteLength(text)}\n*${text}`;
  });
  const encoded = gzipSync(header + unit + entries.join('')).toString('base64');
  return Buffer.from(encoded.replace(/.{1,72}/g, '$&\r\n'));
}
