import { Deflate } from 'fflate';

export interface DeflateTask {
  chunk: Uint8Array;
  /** How many bytes of the stream come before the chunk. */
  offset: number;
}

// Most archives end within this many bytes, where a thorough search costs no time that anyone notices.
const THOROUGH_BYTES = 2 ** 20;

/** Compresses a chunk into whole, non-final deflate blocks, so that results can be joined. */
export function deflateChunk({ chunk, offset }: DeflateTask): Uint8Array {
  const blocks: Uint8Array[] = [];
  // zlib's output can vary with the Node build and the processor; fflate's depends only on these settings.
  const deflate = new Deflate({ level: offset < THOROUGH_BYTES ? 6 : 1, mem: 3 }, (block) =>
    blocks.push(block),
  );
  deflate.push(chunk);
  deflate.flush(true);
  return Buffer.concat(blocks);
}
