import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { isRunning } from '@plt/atomic-file';
import { dirname, join, refusedCharacter } from '@plt/system';
import { errorCode } from '@plt/user-error';
import type { Entry } from './archive-reader.ts';
import { archiveError, quotePath } from './errors.ts';

/** A folder's entries by name, or a file's mode. */
export type StagedNode = Map<string, StagedNode> | 'file' | 'file-replace';

const STAGE_NAME = /^\.plt-unpack-(\d+)-\w{6}$/;

/** A hidden folder, on the target's file system, that holds entries until the whole archive is verified. */
export class Stage {
  readonly target: string;
  /** Holds `content`, and the files that were replaced. */
  readonly folder: string;
  readonly content: string;
  readonly tree = new Map<string, StagedNode>();
  private readonly file: string;

  constructor(target: string, file: string) {
    this.target = target;
    this.file = file;
    let parent = target;
    while (!existsSync(parent)) parent = dirname(parent);
    removeAbandonedStages(parent);
    this.folder = mkdtempSync(join(parent, `.plt-unpack-${process.pid}-`));
    this.content = join(this.folder, 'content');
    mkdirSync(this.content);
  }

  /** Stages an entry at `path` under the target. A repeated `file` keeps the first; `file-replace` replaces it. */
  async add(entry: Entry, path: string[], content: AsyncIterable<Buffer>): Promise<void> {
    const refused = refusedCharacter(path.join('/'));
    if (refused) throw this.badName(entry, `this system allows no ${JSON.stringify(refused)} in a name`);
    try {
      if (entry.kind === 'dir') return void this.makeFolders(path, entry);
      const name = path.at(-1);
      const siblings = this.makeFolders(path.slice(0, -1), entry);
      if (name === undefined || siblings.get(name) instanceof Map) throw this.clash(entry);
      const repeated = siblings.has(name);
      if (repeated && entry.kind === 'file') return;
      siblings.set(name, entry.kind);
      const descriptor = openSync(`${this.content}/${path.join('/')}`, repeated ? 'w' : 'wx');
      try {
        for await (const chunk of content) writeFileSync(descriptor, chunk);
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      const reason = NAME_FAULTS[errorCode(error) ?? ''];
      throw reason ? this.badName(entry, reason) : error;
    }
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private makeFolders(path: string[], entry: Entry): Map<string, StagedNode> {
    let folder = this.tree;
    for (const [index, name] of path.entries()) {
      let child = folder.get(name);
      if (!child) {
        mkdirSync(join(this.content, ...path.slice(0, index + 1)));
        folder.set(name, (child = new Map()));
      }
      if (!(child instanceof Map)) throw this.clash(entry);
      folder = child;
    }
    return folder;
  }

  private badName(entry: Entry, reason: string): Error {
    return archiveError(this.file, `cannot unpack ${quotePath(entry.path)}: ${reason}`);
  }

  private clash(entry: Entry): Error {
    return archiveError(this.file, `refused ${quotePath(entry.path)}: one name is both a file and a folder`);
  }
}

const NAME_FAULTS: Record<string, string> = {
  ENAMETOOLONG: 'its path is too long for this system',
  EEXIST: 'this file system does not tell its name from that of an earlier entry',
};

// A killed process cannot remove its own stage.
function removeAbandonedStages(parent: string): void {
  for (const name of readdirSync(parent)) {
    const owner = STAGE_NAME.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) rmSync(join(parent, name), { recursive: true, force: true });
  }
}
