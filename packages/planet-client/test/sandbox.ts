import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { promisify } from 'node:util';
import { type Datum, itemsOf, locate, readAll, symbolName } from '@plt/sexp';
import { dirname, fromNative, join, realPath } from '@plt/system';
import { onTestFinished } from 'vitest';
import { allowedName } from '../../../tools/sandbox/names.ts';
import { type LocatedRequest, parsePlanetRequest, type PlanetRequest } from '../src/index.ts';
import { startPlanetServer } from './planet-server.ts';

/** A temporary workspace and a server, with an environment that keeps Racket inside the one and on the other. */
export async function sandbox() {
  const base = realPath(mkdtempSync(join(tmpdir(), 'plt-planet-test-')));
  const server = await startPlanetServer();
  onTestFinished(async () => {
    await server.stop();
    rmSync(base, { recursive: true, force: true });
  });
  const root = join(base, allowedName('work "space"'));
  const addonDir = join(root, '.setup-plt', 'addon');
  const planetDir = join(addonDir, 'planet', '300');
  const env = {
    PATH: process.env.PATH,
    HOME: join(base, 'home'),
    PLTADDONDIR: addonDir,
    PLTPLANETURL: server.url,
  };
  for (const folder of [root, env.HOME]) mkdirSync(folder);

  const run = async (command: string, args: string[], options: { cwd?: string; env?: object } = {}) =>
    (await promisify(execFile)(command, args, { cwd: options.cwd ?? root, env: { ...env, ...options.env } }))
      .stdout;
  const write = (files: Record<string, string | Uint8Array>) => {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      writeFileSync(join(root, file), content);
    }
  };
  const racket = (program: string) => run('racket', ['-l', 'racket/base', '-e', program]);
  return { base, root, planetDir, env, server, run, racket, write };
}

let version: Promise<string> | undefined;

export function racketVersion(): Promise<string> {
  version ??= promisify(execFile)('racket', ['--version']).then(
    ({ stdout }) => /v([\d.]*\d)/.exec(stdout)?.[1] ?? '',
  );
  return version;
}

/** Every file and folder under `folder`. */
export function tree(folder: string): string[] {
  return existsSync(folder)
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(fromNative).sort()
    : [];
}

export function request(text: string): PlanetRequest {
  return parsePlanetRequest(readAll(text.startsWith('(') ? text : `(planet ${text})`, 'test')[0]);
}

export function requests(...texts: string[]): LocatedRequest[] {
  return texts.map((text, index) => ({
    request: request(text),
    location: { file: 'app.rkt', line: index + 1 },
  }));
}

/** Stands in for the engine's scanner: every `(planet …)` form of a file is a request. */
export function requestsIn(file: string, content: Uint8Array): LocatedRequest[] {
  const text = Buffer.from(content)
    .toString()
    .replace(/^#lang/, ';lang');
  const find = (datum: Datum): LocatedRequest[] =>
    symbolName(itemsOf(datum)?.[0]) === 'planet'
      ? [{ request: parsePlanetRequest(datum), location: locate(text, datum.at ?? 0, file) }]
      : (itemsOf(datum) ?? []).flatMap(find);
  return readAll(text, file).flatMap(find);
}

/** A package whose main module provides `id`, with some requires and info fields. */
export function sources(id: string, { requires = [] as string[], info = '' } = {}): Record<string, string> {
  const imports = requires.map((path) => `(require (only-in (planet ${path})))\n`).join('');
  return {
    'main.rkt': `#lang racket/base\n${imports}(provide id)\n(define id "${id}")\n`,
    ...(info && { 'info.rkt': `#lang info\n${info}\n` }),
  };
}
