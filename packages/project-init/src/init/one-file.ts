// All of `plt` as one script for Node. The executable is Node with this script inside.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { brotliCompressSync, constants } from 'node:zlib';
import { join } from '@plt/system';

/** In the bundle: the names of the files that the commands need, and the code that unpacks them. */
export const COMMAND_FILES = 'command-files.json';
export const UNPACKER = 'unpacker.cjs';

export interface Packed {
  /** A hash of the files. */
  id: string;
  sizes: [name: string, bytes: number][];
  /** The files in that order, compressed together, in base 64. */
  data: string;
}

const ADDED = {
  'package.json': '{ "type": "module" }\n',
  // The script inside an executable can import only Node's own modules.
  'import.cjs': 'module.exports = (url) => import(url);\n',
};

/** `bundle` is dist/package, or a folder that such a script has unpacked. Its first line tells one build from another. */
export function oneFile(bundle: string): string {
  const names = JSON.parse(readFileSync(join(bundle, COMMAND_FILES), 'utf8')) as string[];
  const files = [
    ...names.map((name) => ({ name, content: readFileSync(join(bundle, name)) })),
    ...Object.entries(ADDED).map(([name, text]) => ({ name, content: Buffer.from(text) })),
  ];
  const sizes: Packed['sizes'] = files.map(({ name, content }) => [name, content.length]);
  const whole = Buffer.concat(files.map(({ content }) => content));
  const id = createHash('sha256').update(JSON.stringify(sizes)).update(whole).digest('hex').slice(0, 16);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 24 };
  const packed: Packed = { id, sizes, data: brotliCompressSync(whole, { params }).toString('base64') };
  return `// The command plt of nx-plugin-plt, build ${id}. Run it with Node, and do not edit it.
'use strict';
const PACKED = ${JSON.stringify(packed)};
${readFileSync(join(bundle, UNPACKER), 'utf8')}`;
}
