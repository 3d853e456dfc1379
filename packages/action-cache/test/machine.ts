// A disk and a Racket in memory, for any number of checkouts that share a store.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { parseObservation, type Observation } from '@plt/racket-bridge';
import { Store } from '@plt/result-store';
import { sha1 } from '@plt/workspace-files';
import { onTestFinished } from 'vitest';
import { Action, type Outcome, type Work } from '../src/action/action.ts';
import type { Checkout } from '../src/action/checkout.ts';
import { describeMiss } from '../src/action/reasons.ts';

export function machine() {
  const folder = mkdtempSync(join(tmpdir(), 'plt-action-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const store = new Store(folder, { PLT_STORE: '.' }, { warn: () => undefined });
  const files = new Map<string, string>();
  const times = new Map<string, number>();

  const checkoutAt = (
    root: string,
    work: Partial<Work> = {},
    platform: Checkout['platform'] = 'linux',
    racket = '/racket',
  ) => {
    const full = (path: string) => posix.resolve(root, path);
    const textOf = (path: string) => files.get(full(path));
    const hashOf = (path: string) => (files.has(full(path)) ? sha1(textOf(path) ?? '') : '');
    const checkout: Checkout = {
      root,
      platform,
      disk: {
        valueOf: (kind, path) =>
          hashOf(path) && (kind === 'kind' ? 'file' : kind === 'size' ? '1' : hashOf(path)),
        contentOf: (path) =>
          hashOf(path) ? { kind: 'file', hash: hashOf(path), mode: 0o644, size: 1 } : { kind: 'absent' },
        realPath: full,
        timeOf: (path) => times.get(full(path)) ?? 0,
        isTracked: (path) => path.startsWith('tracked'),
        namesIn: () => [],
        read: (path) => Buffer.from(textOf(path) ?? ''),
        adjust: () => true,
        put: (path, { kind }, bytes) =>
          Boolean(kind === 'file' ? files.set(full(path), String(bytes)) : files.delete(full(path))),
      },
      racket: {
        identity: 'Racket',
        folders: { collects: `${racket}/collects`, share: racket },
        linksFiles: [],
        environmentOf: (env) => env,
        holds: () => false,
        suppliersOf: () => [],
        packageOf: () => '',
        resolve: (key) => key,
        workspaceImportsOf: () => [],
        bytecodeOf: (file) => [`${file}.zo`],
      },
    };
    const action = (more: Partial<Work> = {}) =>
      new Action<string>(checkout, store, {
        name: 'work',
        env: {},
        modules: { stampOf: () => undefined, importsOf: () => [] },
        declared: { fields: '`inputs`', inputs: undefined },
        ...work,
        ...more,
      });
    const perform = ({
      reads = [],
      writes = {},
      meanwhile,
      verdicts,
      ...seen
    }: Run = {}): Outcome<string> => {
      const paths = reads.map((path) => ({ kind: 'file' as const, path: full(path), value: hashOf(path) }));
      const written = Object.keys(writes).map(full);
      for (const [path, text] of Object.entries({ ...writes, ...meanwhile })) files.set(full(path), text);
      return {
        observation: { ...parseObservation(undefined), paths, written, own: written, ...seen },
        result: 'made',
        verdicts,
        uncacheable: verdicts?.[0] === 'failed' ? { kind: 'failed' } : undefined,
      };
    };
    const run = (what: Run = {}, more: Partial<Work> = {}) => action(more).start()(perform(what));
    const ask = async (more: Partial<Work> = {}) => {
      const asked = action(more);
      const found = await asked.find();
      return found && asked.restore(found) ? 'reused' : describeMiss(await asked.explain());
    };
    return { action, perform, run, ask };
  };
  return { files, times, checkoutAt };
}

export type Run = Partial<Observation> & {
  reads?: string[];
  writes?: Record<string, string>;
  meanwhile?: Record<string, string>;
  verdicts?: ('passed' | 'failed')[];
};
