import { setTimeout as sleep } from 'node:timers/promises';
import { startCommand } from '../sandbox/running-command.ts';
import { afterEdit, type Edit } from './edits.ts';
import { median } from './measure.ts';
import type { OurCopy } from './our-copy.ts';
import { ProcessTree } from './process-tree.ts';
import { megabytes, ratio, type Comparison } from './report.ts';

const EARLY_REBUILDS = 10;
const PAUSE_MS = 100;
const IDLE_MS = 5000;
const PATIENCE_MS = 120_000;

export interface WatchResult {
  /** From a save to the line that reports its rebuild. */
  rebuild: Comparison['ours'];
  /** Table rows on memory and idle processor time. */
  steadiness: string[][];
}

export async function measureWatch(ours: OurCopy, edit: Edit, rebuilds: number): Promise<WatchResult> {
  const watcher = startCommand('plt', ['watch'], { cwd: ours.cwd, env: ours.env });
  const tree = new ProcessTree([watcher.pid ?? []].flat());
  // A watcher that misses a save is stopped, which fails the wait for its line.
  const patience = setTimeout(() => void watcher.stop(), PATIENCE_MS);
  try {
    await watcher.waitFor(/^watching.*\n/m);
    const times: number[] = [];
    const memory: number[] = [];
    while (times.length < Math.max(rebuilds, EARLY_REBUILDS)) {
      await sleep(PAUSE_MS);
      patience.refresh();
      await afterEdit(ours.cwd, edit, async () => {
        const saved = performance.now();
        const text = await watcher.waitFor(/^(rebuilt|failed).*\n/m);
        times.push((performance.now() - saved) / 1000);
        if (/^failed/m.test(text)) throw new Error(`A rebuild failed:\n${text}`);
      });
      memory.push(tree.sample());
    }

    await sleep(IDLE_MS);
    tree.sample();
    const busy = tree.cpuSeconds();
    await sleep(IDLE_MS);
    tree.sample();
    const idleShare = ((tree.cpuSeconds() - busy) * 1000) / IDLE_MS;
    const [early = NaN, late = NaN] = [memory[EARLY_REBUILDS - 1], memory.at(-1)];
    return {
      rebuild: { seconds: median(times), peakBytes: tree.peakBytes },
      steadiness: [
        [`Memory after ${EARLY_REBUILDS} rebuilds`, megabytes(early), ''],
        [`Memory after ${memory.length} rebuilds`, megabytes(late), ratio(late / early)],
        ['Processor time while idle', `${(idleShare * 100).toFixed(1)}% of a core`, ''],
      ],
    };
  } finally {
    clearTimeout(patience);
    await watcher.stop();
  }
}
