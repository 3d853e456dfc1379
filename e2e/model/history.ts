import { renameSync, statSync, utimesSync } from 'node:fs';
import type { Workspace } from '../harness/index.ts';
import { CHANGES, firstModel, type Dice } from './changes.ts';
import { builds, filesOf, type Model } from './model.ts';

const DAY = 86_400_000;

/** Applies random steps to a workspace, and to the model that describes it. */
export class History {
  model: Model;
  readonly log: string[] = [];
  private readonly earlier: Model[] = [];
  private readonly commits: { hash: string; model: Model }[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly dice: Dice,
  ) {
    this.model = firstModel(dice);
    workspace.write(filesOf(this.model));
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
    ];
    const kind =
      !builds(this.model) && dice.below(2) === 0 ? 'mend' : dice.pick([...Object.keys(CHANGES), ...others]);
    this.log.push(kind);
    this.earlier.push(this.model);
    if (kind === 'revert') this.become(dice.pick(this.earlier.slice(-8)));
    else if (kind === 'switch branch') await this.switchBranch();
    else if (kind === 'skew times') this.skewTimes();
    else if (kind === 'wipe outputs') this.wipeOutputs();
    else {
      const next = structuredClone(this.model);
      (CHANGES[kind] ?? CHANGES.edit)?.(dice, next, dice.pick(next.modules));
      this.become(next, kind === 'edit keeping the time');
    }
  }

  private become(next: Model, keepTimes = false) {
    const { workspace } = this;
    const [before, after] = [filesOf(this.model), filesOf(next)];
    for (const file of Object.keys(before)) if (!(file in after)) workspace.remove(file);
    for (const [file, content] of Object.entries(after)) {
      if (before[file] === content) continue;
      const old = keepTimes ? statSync(workspace.path(file)) : undefined;
      workspace.write(file, content);
      if (old) utimesSync(workspace.path(file), old.atimeMs / 1000, old.mtimeMs / 1000);
    }
    this.model = next;
  }

  private async switchBranch() {
    const here = { hash: await this.workspace.commit(), model: this.model };
    const there = this.commits.length > 0 ? this.dice.pick(this.commits) : here;
    this.commits.push(here);
    await this.workspace.run('git', ['checkout', '--quiet', '--detach', there.hash]);
    this.model = there.model;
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
      ['dist'],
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
