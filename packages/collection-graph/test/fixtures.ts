import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadWorkspace } from '../src/load-workspace.ts';
import type { GraphOptions, Workspace } from '../src/workspace.ts';

export type Files = Record<string, string | Uint8Array>;

export const module = (body = '') => `#lang racket/base\n${body}\n`;
export const info = (body = '') => `#lang info\n${body}\n`;
export const MULTI = info("(define collection 'multi)");

export function write(root: string, files: Files): void {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), content);
  }
}

/** A temporary folder named `checkout`, which lasts for one test. */
export function folderWith(files: Files): string {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'plt-graph-test-')));
  onTestFinished(() => rmSync(base, { recursive: true, force: true }));
  const root = join(base, 'checkout');
  mkdirSync(root);
  write(root, files);
  return root;
}

export const load = (files: Files, options?: GraphOptions) => loadWorkspace(folderWith(files), options);

export const rootsOf = ({ projects }: Workspace) =>
  Object.fromEntries(projects.map(({ name, root }) => [name, root]));

export const edgesOf = ({ projects }: Workspace) =>
  projects.flatMap(({ name, dependencies }) => dependencies.map((other) => `${name} -> ${other}`));
