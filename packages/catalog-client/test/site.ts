import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseInfo } from '@plt/info-reader';
import { isolatedEnvironment } from '../../../tools/sandbox/environment.ts';
import { PackageServer } from '../../../tools/workspaces/package-server.ts';
import { Catalogs, catalogUrl, declarationsOf, Downloader, resolve, Supplier } from '../src/index.ts';
import type { Content, Host, Lock } from '../src/index.ts';

export const info = (body = '') => `#lang info\n${body}\n`;
export const texts = (content: Content) =>
  Object.fromEntries([...content].map(([path, { bytes }]) => [path, Buffer.from(bytes).toString()]));

const HOST: Host = {
  version: '8.7',
  platform: ['unix', 'x86_64-linux'],
  has: (name) => (name === 'base' ? 'distribution' : undefined),
};

/** A server, and a client that keeps nothing between uses. */
export async function openSite() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'plt-catalog-')));
  const server = await PackageServer.start(root);
  onTestFinished(() => {
    server.stop();
    rmSync(root, { recursive: true, force: true });
  });
  const env = isolatedEnvironment(root);
  const downloader = (more = {}) => new Downloader({ ...env, ...more }, join(root, 'scratch'));
  const supplier = (catalogs = [server.url], version = '8.7') =>
    new Supplier(
      root,
      new Catalogs(async () => catalogs.map((each) => catalogUrl(each, root)), downloader(), version),
      {
        get: async () => undefined,
        put: async () => undefined,
      },
    );
  const lock = (
    deps: string,
    options: {
      catalogs?: string[];
      previous?: Lock;
      offline?: boolean;
      update?: boolean;
      host?: Partial<Host>;
    } = {},
  ) => {
    const own = parseInfo(Buffer.from(info(`(define deps '(${deps}))`)), 'info.rkt');
    return resolve({
      own: [{ ...declarationsOf(own), name: 'app', locate: own.location }],
      host: { ...HOST, ...options.host },
      moves: () => options.update === true,
      previous: options.previous,
      supplier: options.offline ? undefined : supplier(options.catalogs, options.host?.version),
    });
  };
  return { root, server, env, downloader, supplier, lock };
}
