// Moves staged entries into place. Every check comes before the first move, and a failed move undoes the rest.
import { chmodSync, existsSync, lstatSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join, realPath } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { archiveError, quotePath } from './errors.ts';
import type { Stage, StagedNode } from './stage.ts';

/** What happens when a `file` entry meets a file that is there. A `file-replace` entry always replaces. */
export type Existing = 'keep' | 'replace' | 'refuse';

interface Move {
  from: string;
  to: string;
  /** Where the replaced file waits, in case of an undo. */
  backup?: string;
}

interface Plan {
  file: string;
  existing: Existing;
  moves: Map<string, Move>;
  kept: string[];
}

/** Returns the files that were kept as they were. */
export function place(stages: Stage[], file: string, existing: Existing): string[] {
  const kept: string[] = [];
  const plan = (stage: Stage): Move[] => planStage(stage, { file, existing, moves: new Map(), kept });
  // One stage is checked by its own plan. Of several, one may make a folder that the next must merge into.
  if (stages.length > 1) stages.forEach(plan);
  kept.length = 0;
  const done: Move[] = [];
  const rename = (from: string, to: string): void => {
    renameSync(from, to);
    done.push({ from, to });
  };
  try {
    for (const stage of stages) {
      for (const { from, to, backup } of plan(stage)) {
        if (backup) {
          chmodSync(from, statSync(to).mode & 0o777);
          rename(to, backup);
        } else mkdirSync(dirname(to), { recursive: true });
        rename(from, to);
      }
    }
  } catch (error) {
    for (const { from, to } of done.reverse()) renameSync(to, from);
    throw error;
  }
  return kept;
}

function planStage(stage: Stage, plan: Plan): Move[] {
  if (!existsSync(stage.target)) return [{ from: stage.content, to: stage.target }];
  const root = realPath(stage.target);
  const visit = (node: StagedNode, path: string[], destination: string): void => {
    const refusal = (reason: string, hint?: string): Error =>
      archiveError(plan.file, `refused ${quotePath(path)}: ${reason}`, hint);
    const add = (to: string, backup?: string): void => {
      if (plan.moves.has(to)) throw refusal(`a symbolic link makes it the same as another entry, ${to}`);
      plan.moves.set(to, { from: join(stage.content, ...path), to, backup });
    };
    const found = lstatSync(destination, { throwIfNoEntry: false });
    if (!found) return add(destination);
    const real = found.isSymbolicLink() ? followLink(destination) : destination;
    if (real === undefined) throw refusal(`${destination} is a broken symbolic link`);
    const isFolder = statSync(real).isDirectory();
    if (node === 'file' && !isFolder && plan.existing === 'keep') return void plan.kept.push(destination);
    if (!`${real}/`.startsWith(join(root, '/'))) {
      throw refusal(`${destination} is a symbolic link that leads out of ${root}`);
    }
    if (isFolder !== node instanceof Map)
      throw refusal(`${destination} is a ${isFolder ? 'folder' : 'file'}`);
    if (node instanceof Map) {
      for (const [name, child] of node) visit(child, [...path, name], join(real, name));
    } else if (node === 'file' && plan.existing === 'refuse') {
      throw refusal(`${destination} exists`, 'pass --force to replace existing files');
    } else add(real, join(stage.folder, `replaced-${plan.moves.size}`));
  };
  visit(stage.tree, [], root);
  return [...plan.moves.values()];
}

function followLink(link: string): string | undefined {
  try {
    return realPath(link);
  } catch (error) {
    if (['ENOENT', 'ELOOP', 'ENOTDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}
