import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, createServer as createSocketServer, type AddressInfo, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { PackageServer } from '../../../tools/workspaces/package-server.ts';
import { writeFiles } from '../../../tools/workspaces/write-files.ts';
import { trustedCertificates } from '../src/certificates.ts';
import { HttpClient, parseUrl, showUrl, type HttpOptions } from '../src/index.ts';

async function startServer() {
  const root = mkdtempSync(join(tmpdir(), 'plt-http-'));
  const server = await PackageServer.start(root);
  writeFiles(server.folder, { a: 'direct' });
  onTestFinished(() => {
    server.stop();
    rmSync(root, { recursive: true, force: true });
  });
  return server;
}

async function listen(server: Server) {
  server.on('connection', (socket) => onTestFinished(() => void socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const client = (options: Partial<HttpOptions> = {}) =>
  new HttpClient({ env: {}, tries: 2, silenceMs: 20_000, maxBytes: 1000, ...options });
const text = async (url: string, options?: Partial<HttpOptions>) =>
  String((await client(options).request(new URL(url))).body);

test('a request is retried and redirected, and its password goes to no other server', async () => {
  const [server, other] = [await startServer(), await startServer()];
  const logins: unknown[] = [];
  other.intercept = ({ headers }) => logins.push(headers.authorization) < 0;
  server.intercept = ({ url, headers }, response) => {
    if (url === '/loop') response.writeHead(302, { location: '/loop' });
    else if (logins.push(headers.authorization) === 1) response.writeHead(503);
    else response.writeHead(307, { location: `${other.url}a` });
    return Boolean(response.end());
  };
  expect(await text(server.url.replace('//', '//ann:100%%2F@'))).toBe('direct');
  expect(logins).toEqual([`Basic ${btoa('ann:100%/')}`, `Basic ${btoa('ann:100%/')}`, undefined]);
  await expect(text(`${server.url}loop`)).rejects.toThrow('it redirects without end');
  const upload = await client().request(new URL('loop', server.url), {
    method: 'PUT',
    body: Buffer.from('x'),
  });
  expect(upload.status).toBe(302);
  other.stop();
  await expect(text(other.url)).rejects.toThrow(/ECONNREFUSED \(tried 2 times\)/);
});

test('silence ends a request at any stage, but a long transfer that moves does not', async () => {
  const server = await startServer();
  server.intercept = ({ url }, response) => {
    if (url === '/stall') response.write('x');
    if (url !== '/slow') return true;
    void (async () => {
      for (let count = 0; count < 30; count++) response.write(await sleep(50, 'x'));
      response.end();
    })();
    return true;
  };
  const mute = await listen(createSocketServer());
  const quick = { silenceMs: 500 };
  const silent = [
    text(server.url, quick),
    text(`${server.url}stall`, quick),
    text(`https://${mute}/`, quick),
    text(`https://${mute}/`, { ...quick, env: { https_proxy: mute } }),
  ].map((request) => expect(request).rejects.toThrow('silent for 0.5 s (tried 2 times)'));
  expect(await text(`${server.url}slow`, quick)).toHaveLength(30);
  await Promise.all(silent);
});

test('time in which this process is busy is not silence', async () => {
  const server = await startServer();
  server.intercept = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200) !== 'timed-out';
  expect(await text(`${server.url}a`, { silenceMs: 600, tries: 1 })).toBe('direct');
});

test('a large upload arrives whole, and a reply past the limit is refused with or without a length', async () => {
  const server = await startServer();
  server.intercept = (request, response) => {
    if (request.url === '/sized') response.end(Buffer.alloc(1001));
    else if (request.url === '/streamed') response.write(Buffer.alloc(1001));
    else void request.toArray().then((all) => response.end(String(Buffer.concat(all).equals(body))));
    return true;
  };
  const body = Buffer.alloc(1e6, 'seven c');
  expect(String((await client().request(new URL(server.url), { method: 'PUT', body })).body)).toBe('true');
  for (const path of ['sized', 'streamed'])
    await expect(text(server.url + path)).rejects.toThrow('passes the limit of 1000 bytes');
});

test("HTTPS trusts the system's certificates and those that are named, and is not left for HTTP", async () => {
  const server = await startServer();
  const { url, certificate } = await server.secure();
  await expect(text(`${url}a`)).rejects.toThrow(/self.signed certificate\n.*SSL_CERT_FILE/);
  for (const env of [
    { SSL_CERT_FILE: certificate },
    { SSL_CERT_DIR: dirname(certificate) },
    { NODE_EXTRA_CA_CERTS: certificate },
  ])
    expect(await text(`${url}a`, { env })).toBe('direct');
  await expect(text(url, { env: { SSL_CERT_FILE: `${certificate}.gone` } })).rejects.toThrow(
    'cannot be read',
  );
  const system = readFileSync('/etc/ssl/certs/ca-certificates.crt', 'utf8')
    .trim()
    .split(/(?<=END CERTIFICATE-----)\s+/);
  expect(trustedCertificates({})).toEqual(expect.arrayContaining(system));

  server.intercept = (_request, response) =>
    Boolean(response.writeHead(302, { location: `${server.url}?t=1` }).end());
  await expect(text(url, { env: { SSL_CERT_FILE: certificate } })).rejects.toThrow(
    `it redirects to "${server.url}?…", which is not safe to follow`,
  );
});

test('both protocols go through a proxy, except to the hosts of no_proxy', async () => {
  const server = await startServer();
  const { url, certificate } = await server.secure();
  const seen: unknown[] = [];
  const proxy = createServer((request, response) => {
    seen.push([request.url, request.headers['proxy-authorization']]);
    response.end('proxied');
  });
  proxy.on('connect', (request, socket) => {
    seen.push([request.url, request.headers['proxy-authorization']]);
    socket.on('error', () => undefined).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined)).pipe(socket);
  });
  const address = `http://ann:a%2Fb@${await listen(proxy)}`;
  const plain = `${server.url}a`;
  expect(await text(plain, { env: { http_proxy: address, no_proxy: 'other.invalid' } })).toBe('proxied');
  expect(await text(`${url}a`, { env: { ALL_PROXY: address, SSL_CERT_FILE: certificate } })).toBe('direct');
  const socks = address.replace('http', 'socks4');
  for (const env of [
    { https_proxy: address },
    { http_proxy: address, no_proxy: '127.0.0.1' },
    { all_proxy: socks, NO_PROXY: '*' },
  ])
    expect(await text(plain, { env })).toBe('direct');
  await expect(text(plain, { env: { all_proxy: socks } })).rejects.toThrow(
    /the proxy socks4:..127.0.0.1:\d+ is not an HTTP/,
  );
  expect(seen).toEqual([plain, new URL(url).host].map((target) => [target, `Basic ${btoa('ann:a/b')}`]));
});

test('no part of a password or a token is shown, whatever characters it has', () => {
  const secret = fc
    .array(fc.constantFrom('Q', '7', ...'/?#@:&=%\\ .[\n'), { minLength: 1 })
    .map((all) => all.join(''));
  fc.assert(
    fc.property(secret, (each) => {
      for (const url of [
        `https://ci:${each}@h.invalid/a`,
        `https://${each}@h.invalid/a?path=b#c`,
        `ci:${each}@h.invalid`,
        `https://h.invalid/a?path=b&t=${each}`,
      ])
        expect(showUrl(url)).not.toMatch(/[Q7]/);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(
    ['https://a:b@h.invalid:81/r.git?path=a#v', 'http://[::1]:81/', 'https://ci:hun'].map(showUrl),
  ).toEqual(['https://h.invalid:81/r.git?path=a#v', 'http://[::1]:81/', 'https://ci:…']);
  expect(
    ['https://to/ken@h.invalid/', 'https://h.invalid/p@1.2/p.zip'].map((url) => parseUrl(url)?.host),
  ).toEqual([undefined, 'h.invalid']);
});
