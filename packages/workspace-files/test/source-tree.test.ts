import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FileHashes, SourceTree } from '../src/index.ts';

/** Opens a file by any spelling, as a disk that ignores case does, if all names on the disk are in lower case. */
class IgnoringCase extends FileHashes {
  override absolute(path: string): string {
    return super.absolute(path.toLowerCase());
  }
}

test('a path in another case leads to the listed file only if the disk opens it', () => {
  const root = mkdtempSync(join(tmpdir(), 'plt-tree-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'lamp'));
  writeFileSync(join(root, 'lamp/bulb.rkt'), '');
  const paths = ['lamp/bulb.rkt', 'lamp/Bulb.rkt', 'LAMP/bulb.RKT', 'Lamp', 'lamp/Shade.rkt'];
  const found = (hashes: FileHashes) => paths.map((path) => new SourceTree(hashes).find(path) ?? 'none');
  expect(found(new IgnoringCase(root))).toEqual([...Array(3).fill('lamp/bulb.rkt'), 'none', 'none']);
  if (process.platform === 'linux')
    expect(found(new FileHashes(root))).toEqual(['lamp/bulb.rkt', ...Array(4).fill('none')]);
});
