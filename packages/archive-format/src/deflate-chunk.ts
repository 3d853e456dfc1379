import { Deflate } from 'fflate';

// zlib's output depends on the Node build and the processor; fflate's depends only on these settings.
const SETTINGS = { level: 3, mem: 4 } as const;

/** Compresses a chunk into whole, non-final deflate blocks, so that results can be joined. */
export function deflateChunk(chunk: Uint8Array): Uint8Array {
  const blocks: Uint8Array[] = [];
  const deflate = new Deflate(SETTINGS, (block) => blocks.push(block));
  deflate.push(chunk);
  deflate.flush(true);
  return Buffer.concat(blocks);
}
