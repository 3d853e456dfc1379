import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from '@plt/system';
import { Collector } from './collector.ts';
import type { Content } from './content.ts';

export function readFolder(folder: string): Content {
  const collector = new Collector(folder);
  const visit = (prefix: string): void => {
    for (const name of readdirSync(join(folder, prefix))) {
      if (name === '.git' || name === '.setup-plt') continue;
      const file = join(folder, prefix, name);
      const stats = lstatSync(file);
      const path = collector.admit(prefix + name, stats.isFile() ? stats.size : 0);
      if (stats.isDirectory()) visit(`${path}/`);
      else if (stats.isSymbolicLink()) collector.addLink(path, readlinkSync(file));
      else if (stats.isFile()) collector.addFile(path, readFileSync(file), stats.mode);
    }
  };
  visit('');
  return collector.finish();
}

/** `folder` must not exist yet. */
export function writeFolder(content: Content, folder: string): void {
  const folders = new Set([...content.keys()].map((path) => dirname(join(folder, path))));
  for (const each of [folder, ...folders]) mkdirSync(each, { recursive: true });
  for (const [path, { bytes, executable }] of content)
    writeFileSync(join(folder, path), bytes, { mode: executable ? 0o777 : 0o666 });
}
