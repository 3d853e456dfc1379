import { Zip, ZipDeflate } from 'fflate';
import { UserError } from '@plt/user-error';

export interface ZipEntry {
  /** With `/`. */
  path: string;
  content: Uint8Array;
  executable: boolean;
}

const UNIX = 3;
/** Beyond these a zip needs the 64-bit extension, which Racket does not read. */
const MOST_ENTRIES = 0xffff;
const MOST_BYTES = 0xffff_ffff;

/** The same entries give the same bytes on any machine: each has one fixed time, and one of two modes. */
export function writeZip(entries: ZipEntry[], origin: string): Buffer {
  const size = entries.reduce((sum, { content }) => sum + content.length, 0);
  if (entries.length > MOST_ENTRIES || size > MOST_BYTES)
    throw new UserError(
      `${entries.length} files of ${size} bytes are too many for a zip that Racket can read`,
      {
        location: { file: origin },
      },
    );
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const { path, content, executable } of entries) {
    const file = new ZipDeflate(path, { level: 6 });
    // A zip holds the local time, so this is the same in every time zone.
    file.mtime = new Date(2000, 0, 1, 12);
    file.os = UNIX;
    file.attrs = (executable ? 0o100755 : 0o100644) * 0x10000;
    zip.add(file);
    file.push(content, true);
  }
  zip.end();
  return Buffer.concat(chunks);
}
