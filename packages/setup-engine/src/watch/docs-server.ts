// Serves the rendered manuals on loopback. Each page gets a script that hears of every round of the watch.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { readIfPresent } from '@plt/atomic-file';
import { INDEX_PAGE } from '@plt/manual-renderer';
import { extname, join } from '@plt/system';
import { describeError, errorCode, UserError } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import { EVENTS_PATH, reloadScript, type SiteState } from './reload-script.ts';

const ADDRESS = '127.0.0.1';
/** A page of another site could reach this server through a name of its own that leads here. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/;
const HTML = 'text/html; charset=utf-8';
const TYPES: Record<string, string> = {
  '.html': HTML,
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.pdf': 'application/pdf',
  '.txt': 'text/plain; charset=utf-8',
};
const NO_PAGE =
  '<!DOCTYPE html><title>No such page</title><p>This page has not been rendered. <a href="/">All manuals</a></p>';

export class DocsServer {
  readonly #folder: string;
  readonly #server = createServer((request, response) => {
    try {
      this.#answer(request, response);
    } catch (error) {
      response
        .writeHead(error instanceof URIError ? 400 : 500, { 'content-type': 'text/plain' })
        .end(describeError(error));
    }
  });
  readonly #listeners = new Set<ServerResponse>();
  #state: SiteState = { version: randomUUID(), error: '' };

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Gives the site's address. Port 0 takes any that is free. */
  async listen(port: number): Promise<string> {
    await once(this.#server.listen(port, ADDRESS), 'listening').catch((error: unknown) => {
      const reason = errorCode(error) === 'EADDRINUSE' ? 'another program is using it' : describeError(error);
      throw new UserError(`cannot serve on port ${port}: ${reason}`, {
        hint: 'choose another with --port, or leave that out to take a free one',
      });
    });
    return `http://${ADDRESS}:${(this.#server.address() as AddressInfo).port}/`;
  }

  /** Open pages reload if any has `changed`, and show `error` unless it is empty. */
  announce({ changed, error }: { changed: boolean; error: string }): void {
    this.#state = { version: changed ? randomUUID() : this.#state.version, error };
    for (const listener of this.#listeners) this.#tell(listener);
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  #tell(listener: ServerResponse): void {
    listener.write(`data: ${JSON.stringify(this.#state)}\n\n`);
  }

  #answer({ url = '/', headers }: IncomingMessage, response: ServerResponse): void {
    response.setHeader('cache-control', 'no-store');
    if (!OWN_HOST.test(headers.host ?? '')) return void response.writeHead(403).end();
    const [address = ''] = url.split('?');
    if (address === EVENTS_PATH) {
      this.#listeners.add(response.writeHead(200, { 'content-type': 'text/event-stream' }));
      response.once('close', () => this.#listeners.delete(response));
      return this.#tell(response);
    }
    const names = decodeURIComponent(address).split(/[/\\]/).filter(Boolean);
    if (names.some((name) => name === '..' || name.includes('\0'))) return void response.writeHead(403).end();
    const path = join(this.#folder, ...names);
    const isFolder = statIfPresent(path)?.isDirectory();
    if (isFolder && !address.endsWith('/'))
      return void response.writeHead(302, { location: `/${names.map(encodeURIComponent).join('/')}/` }).end();
    const file = isFolder ? join(path, INDEX_PAGE) : path;
    const content = readIfPresent(file);
    // Browsers tell images and fonts by their content.
    const type = content ? (TYPES[extname(file)] ?? 'application/octet-stream') : HTML;
    response.writeHead(content ? 200 : 404, { 'content-type': type }).write(content ?? NO_PAGE);
    response.end(type === HTML ? reloadScript(this.#state.version) : '');
  }
}
