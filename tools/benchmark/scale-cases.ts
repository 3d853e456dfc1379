// How time and memory grow from a generated workspace to a larger one.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateCollections } from '../workspaces/generated.ts';
import { bytecodeFiles } from '../workspaces/outputs.ts';
import type { Bench } from './bench.ts';
import { graphOf, loadGraph } from './load-graph.ts';
import { race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { megabytes, printTable, progress, ratioCells, seconds } from './report.ts';

/** Growth may be this much over linear: 12 times for ten times the size. */
const SLACK = 1.2;
const EDITED = 'collects/sink/main.rkt';

export async function benchmarkScale(bench: Bench): Promise<void> {
  const [fewer = 0, more = 0] = bench.sizes;
  const small = await measureSize(bench, fewer);
  const large = await measureSize(bench, more);
  const limit = Number(((more / fewer) * SLACK).toFixed(1));
  const rows = [...small].flatMap(([title, a]) => {
    const b = large.get(title) ?? a;
    return [
      [`${title}: time`, seconds(a.seconds), seconds(b.seconds), ...ratioCells(b.seconds / a.seconds, limit)],
      [
        `${title}: memory`,
        megabytes(a.peakBytes),
        megabytes(b.peakBytes),
        ...ratioCells(b.peakBytes / a.peakBytes, limit),
      ],
    ];
  });
  printTable('Scale', ['Case', `${fewer} collections`, `${more} collections`, 'Growth', 'Target'], rows);
  console.log('\nAfter one edit, only that file was scanned again.');
}

async function measureSize(bench: Bench, count: number): Promise<Map<string, Measurement>> {
  progress(`scale: ${count} collections`);
  const copy = new OurCopy(bench, join(bench.scratch, `scale-${count}`));
  const files = generateCollections(count);
  await copy.initialise(files);

  const graph = await race(bench.runs, {
    cold: () => loadGraph(copy, 'empty'),
    async edited() {
      appendFileSync(join(copy.cwd, EDITED), ';; edited\n');
      const measurement = await loadGraph(copy, 'kept');
      const { scanned } = graphOf(measurement);
      if (scanned.join() !== EDITED) throw new Error(`After one edit, ${scanned.length} files were scanned`);
      return measurement;
    },
  });

  await copy.clean();
  const cold = await copy.nxSetup();
  const [made, modules] = [bytecodeFiles(join(copy.cwd, 'collects')).length, Object.keys(files).length];
  if (made !== modules) throw new Error(`${modules} generated modules gave ${made} .zo files`);
  await copy.nxSetup();
  await copy.pltSetup();
  const idle = await race(bench.runs, { nx: () => copy.nxSetup(), plt: () => copy.pltSetup() });
  return new Map([
    ['Graph, empty cache', graph.cold],
    ['Graph after one edit', graph.edited],
    ['Cold, through Nx (one run)', cold],
    ['Nothing to do, through Nx', idle.nx],
    ['Nothing to do, `plt setup`', idle.plt],
  ]);
}
