import { readFileSync, renameSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import type { CacheServer } from '../../tools/sandbox/cache-server.ts';
import { writeFiles } from '../../tools/workspaces/write-files.ts';
import type { Workspace } from '../harness/index.ts';
import { CHANGES, firstModel, type Dice } from './changes.ts';
import { builds, filesOf, surroundingsOf, type Model } from './model.ts';

const DAY = 86_400_000;

/** Applies random steps to a workspace, and to the model that describes it. */
export class History {
  model: Model;
  readonly log: string[] = [];
  private readonly earlier: Model[] = [];
  private readonly commits: { hash: string; model: Model }[] = [];
  private readonly outside: string;
  /** The checkout that was left last. */
  private other: Workspace | undefined;

  constructor(
    public workspace: Workspace,
    private readonly remote: CacheServer,
    private readonly dice: Dice,
    /** Called before the history moves to another checkout. */
    private readonly leave: (workspace: Workspace) => Promise<void>,
  ) {
    this.model = firstModel(dice);
    this.outside = workspace.path('../outside');
    workspace.write(filesOf(this.model));
    this.furnish(this.workspace);
  }

  get env(): Record<string, string> {
    return { OUTSIDE: this.outside, ...surroundingsOf(this.model).variables };
  }

  async step(): Promise<void> {
    const { dice } = this;
    const others = [
      'edit',
      'edit',
      'edit keeping the time',
      'revert',
      'revert',
      'switch branch',
      'skew times',
      'wipe outputs',
      'fresh clone',
      'other checkout',
      'damage entries',
    ];
    const kind =
      !builds(this.model) && dice.below(2) === 0 ? 'mend' : dice.pick([...Object.keys(CHANGES), ...others]);
    this.log.push(kind);
    this.earlier.push(this.model);
    if (kind === 'revert') this.become(dice.pick(this.earlier.slice(-8)));
    else if (kind === 'switch branch') await this.switchBranch();
    else if (kind === 'skew times') this.skewTimes();
    else if (kind === 'wipe outputs') this.wipeOutputs();
    else if (kind === 'damage entries') this.damageEntries();
    else if (kind === 'fresh clone' || kind === 'other checkout')
      await this.changeCheckout(kind === 'fresh clone');
    else {
      const next = structuredClone(this.model);
      (CHANGES[kind] ?? CHANGES.edit)?.(dice, next, dice.pick(next.modules));
      this.become(next, kind === 'edit keeping the time');
    }
    this.furnish(this.workspace);
  }

  /** Writes what a checkout has beside its committed files. */
  furnish(workspace: Workspace): void {
    const { files, nearby, links } = surroundingsOf(this.model);
    writeFiles(this.outside, files);
    workspace.write({ ...nearby, 'written/always': '' });
    for (const [link, constant] of Object.entries(links)) {
      workspace.write(`links/${constant}`, constant);
      workspace.remove(link);
      symlinkSync(constant, workspace.path(link));
    }
  }

  private become(next: Model, keepTimes = false) {
    const { workspace } = this;
    const [before, after] = [filesOf(this.model), filesOf(next)];
    for (const file of Object.keys(before)) if (!(file in after)) workspace.remove(file);
    for (const [file, content] of Object.entries(after)) {
      if (before[file] === content) continue;
      const old = keepTimes && file in before ? statSync(workspace.path(file)) : undefined;
      workspace.write(file, content);
      if (old) utimesSync(workspace.path(file), old.atimeMs / 1000, old.mtimeMs / 1000);
    }
    this.model = next;
  }

  private async switchBranch() {
    const here = { hash: await this.commit(), model: this.model };
    const there = this.commits.length > 0 ? this.dice.pick(this.commits) : here;
    this.commits.push(here);
    await this.workspace.run('git', ['checkout', '--quiet', '--detach', there.hash]);
    this.model = there.model;
  }

  /** Each commit is tagged, so that every checkout gets it. */
  private async commit() {
    const hash = await this.workspace.commit();
    await this.workspace.run('git', ['tag', '--force', `at-${hash}`]);
    return hash;
  }

  /** A fresh clone lies at any depth. It shares the local store, or else has only the remote. */
  private async changeCheckout(fresh: boolean) {
    const { workspace, other, dice } = this;
    const hash = await this.commit();
    await this.leave(workspace);
    const env =
      dice.below(2) === 0
        ? { PLT_STORE: workspace.env.PLT_STORE }
        : { PLT_STORE: `${this.outside}-store${this.log.length}` };
    const name = `${'deeper/'.repeat(this.log.length % 3)}clone`;
    const next = other && !fresh ? other : await workspace.clone({ env, name });
    await next.run('git', ['fetch', '--quiet', '--tags', workspace.root]);
    await next.run('git', ['checkout', '--quiet', '--force', '--detach', hash]);
    if (other !== next) other?.remove('.');
    [this.workspace, this.other] = [next, workspace];
  }

  private damageEntries() {
    const { workspace, remote, dice } = this;
    const store = workspace.env.PLT_STORE ?? '';
    const files = workspace.list(store).map((file) => `${store}/${file}`);
    const spoil = (bytes: Buffer, another: Buffer) =>
      dice.pick([
        bytes.subarray(0, -1),
        bytes.map((byte, at) => (at === bytes.length - 9 ? byte ^ 1 : byte)),
        another,
      ]);
    for (const file of files.filter(() => dice.below(8) === 0))
      workspace.write(file, spoil(readFileSync(file), readFileSync(dice.pick(files))));
    const hashes = remote.storeHashes;
    const stored = (hash: string) => remote.stored.get(hash) ?? Buffer.alloc(0);
    for (const hash of hashes.filter(() => dice.below(16) === 0))
      remote.stored.set(hash, Buffer.from(spoil(stored(hash), stored(dice.pick(hashes)))));
    this.wipeOutputs();
  }

  private skewTimes() {
    for (const file of this.workspace.list('collects').filter(() => this.dice.below(3) === 0)) {
      const time = new Date(Date.now() + this.dice.pick([-400 * DAY, -DAY, 0, DAY]));
      utimesSync(this.workspace.path(`collects/${file}`), time, time);
    }
  }

  private wipeOutputs() {
    const compiled = this.workspace.list('collects').filter((file) => file.includes('compiled/'));
    const paths = compiled.map((file) => `collects/${file}`);
    const choices = [
      paths,
      paths.filter(() => this.dice.below(4) === 0),
      ['dist', 'made', 'written'],
      ['.setup-plt'],
      [...paths, 'dist', '.setup-plt'],
    ];
    const { workspace } = this;
    // A watcher may be writing into a folder, which could then not be deleted in place.
    for (const path of this.dice.pick(choices).filter((each) => workspace.exists(each))) {
      renameSync(workspace.path(path), workspace.path('../wiped'));
      workspace.remove('../wiped');
    }
  }
}
