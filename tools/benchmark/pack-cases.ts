// `plt pack` and `plt unpack` against raco's, on the installed Racket's `pkgs` folder.
import { hash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnvironment } from '../sandbox/environment.ts';
import { listFiles } from '../workspaces/outputs.ts';
import type { Bench } from './bench.ts';
import { measure, race, type Measurement } from './measure.ts';
import { expectSame, megabytes, printComparisons, printTable, progress, seconds } from './report.ts';

const COPIES = 10;

export async function benchmarkArchives({ scratch, installation, racket, runs }: Bench): Promise<void> {
  const base = join(scratch, 'archives');
  const env = isolatedEnvironment(base);
  const programs = { ours: join(installation, 'node_modules/.bin/plt'), peer: 'raco' };
  const copySources = (folder: string): void =>
    cpSync(racket.pkgsDir, join(base, folder), { recursive: true, dereference: true });
  const pack = (side: keyof typeof programs, folder: string): Promise<Measurement> => {
    rmSync(join(base, `${side}.plt`), { force: true });
    return measure(programs[side], ['pack', `${side}.plt`, folder], { cwd: base, env });
  };
  const unpack = (side: keyof typeof programs, archive: string): Promise<Measurement> => {
    const cwd = join(base, side);
    rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd);
    return measure(programs[side], ['unpack', join(base, archive)], { cwd, env });
  };

  progress('pack and unpack');
  copySources('pkgs');
  const size = listFiles(join(base, 'pkgs')).reduce(
    (sum, file) => sum + statSync(join(base, 'pkgs', file)).size,
    0,
  );
  const packed = await race(runs, { ours: () => pack('ours', 'pkgs'), peer: () => pack('peer', 'pkgs') });
  // Each side unpacks the other's archive, so that equal results prove both directions.
  const unpacked = await race(runs, {
    ours: () => unpack('ours', 'peer.plt'),
    peer: () => unpack('peer', 'ours.plt'),
  });
  printComparisons(`Archives of ${megabytes(size)}, against \`raco pack\` and \`raco unpack\``, [
    { title: 'Pack', ...packed },
    { title: 'Unpack', ...unpacked },
  ]);
  const files = fingerprints(join(base, 'ours'));
  expectSame('unpacked files', files, fingerprints(join(base, 'peer')));
  console.log(`\nEach unpacked the other's archive to the same ${files.length} files.`);

  progress(`pack and unpack at ${COPIES} times the size`);
  for (let copy = 0; copy < COPIES; copy++) copySources(`many/${copy}`);
  const large = { Pack: await pack('ours', 'many'), Unpack: await unpack('ours', 'ours.plt') };
  if (listFiles(join(base, 'ours')).length !== files.length * COPIES)
    throw new Error('The large archive lost files');
  const rows = Object.entries(large).map(([title, { seconds: time, peakBytes }]) => [
    title,
    seconds(time),
    megabytes(peakBytes),
  ]);
  printTable(`Archives of ${megabytes(size * COPIES)}`, ['Case', 'Ours', 'Peak memory'], rows);
  rmSync(base, { recursive: true });
}

function fingerprints(folder: string): string[] {
  return listFiles(folder).map((file) => `${file} ${hash('sha1', readFileSync(join(folder, file)))}`);
}
