import { writeFileSync } from 'node:fs';
import { readArchive } from '@plt/archive-format';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { Collector } from './collector.ts';
import type { Content } from './content.ts';

const MULTI_COLLECTION = "#lang info\n(define collection 'multi)\n";

/** `scratch` is an empty folder. */
export async function readPlt(bytes: Buffer, origin: string, scratch: string): Promise<Content> {
  const file = join(scratch, 'package.plt');
  writeFileSync(file, bytes);
  const { header, entries } = await readArchive(file, { keep: () => true }).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.reason, { location: { file: origin }, hint: error.hint });
  });
  const collector = new Collector(origin);
  const seen = new Set<string>();
  for (const { kind, path: parts, content } of entries) {
    if (!content) continue;
    const inner = header.pltRelative && parts[0] === 'collects' ? parts.slice(1) : parts;
    const path = collector.admit(inner.join('/'), content.length);
    if (kind === 'file-replace' || !seen.has(path)) collector.addFile(path, content);
    seen.add(path);
  }
  // An archive from before there were packages holds collections.
  if (!seen.has('info.rkt')) collector.addFile('info.rkt', Buffer.from(MULTI_COLLECTION));
  return collector.finish();
}
