// A mirror is a folder catalog, so `raco pkg` can install from it too. It can serve several locks.
import { writeIfChanged } from '@plt/atomic-file';
import { string, symbol, write, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { digest, type Content } from '../content/content.ts';
import type { Pin } from './lock.ts';
import { mirroredFile } from './supplier.ts';

export interface Mirrored {
  /** The version of Racket that it is for, unless it is for all others. */
  racket?: string;
  pin: Pick<Pin, 'sha256'>;
  content: Content;
}

export async function writeMirrored(folder: string, name: string, states: Mirrored[]): Promise<void> {
  const { writeTar } = await import('../content/tar.ts');
  const listings = states.map(({ racket, pin, content }) => {
    const [file, archive] = [mirroredFile(name, pin), writeTar(content, name)];
    writeIfChanged(join(folder, file), archive);
    const fields: [Datum, Datum][] = [
      [symbol('source'), string(file)],
      [symbol('checksum'), string(digest('sha1', archive))],
    ];
    return { key: racket === undefined ? symbol('default') : string(racket), fields };
  });
  const entry = table([
    [symbol('name'), string(name)],
    ...(listings[0]?.fields ?? []),
    [symbol('versions'), table(listings.map(({ key, fields }) => [key, table(fields)]))],
  ]);
  writeIfChanged(join(folder, 'pkg', name), `${write(entry)}\n`);
}

function table(entries: [Datum, Datum][]): Datum {
  return { type: 'hash', kind: 'hash', entries };
}
