// Chunks are compressed apart and joined into one gzip member, so the bytes do not depend on the thread count.
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { startThreads } from '@plt/thread-pool';
import type { DeflateTask } from './deflate-chunk.ts';

// No name, no time and an unknown system: nothing of the machine that packed it.
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const EMPTY_FINAL_BLOCK = Buffer.from([3, 0]);
// A thread costs memory, and takes as long to start as a few megabytes take to compress.
const MAX_THREADS = 3;
const BYTES_PER_THREAD = 4 * 2 ** 20;

export function defaultThreads(size: number): number {
  return Math.min(availableParallelism(), MAX_THREADS, Math.ceil(size / BYTES_PER_THREAD));
}

/** Takes over the memory of each chunk. */
export async function* gzip(chunks: Iterable<Buffer>, threads: number): AsyncGenerator<Uint8Array> {
  const compressor = await (threads > 1 ? onThreads(threads) : onThisThread());
  const running: Promise<Uint8Array>[] = [];
  let checksum = 0;
  let length = 0;
  try {
    yield GZIP_HEADER;
    for (const chunk of chunks) {
      checksum = crc32(chunk, checksum);
      const task = { chunk, offset: length };
      length += chunk.length;
      const result = compressor.deflate(task);
      // The failure is thrown where the result is awaited, unless an earlier one ends the work.
      result.catch(() => undefined);
      running.push(result);
      if (running.length > 4 * threads) yield await (running.shift() as Promise<Uint8Array>);
    }
    for (const result of running) yield await result;
  } finally {
    await compressor.close();
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  yield Buffer.concat([EMPTY_FINAL_BLOCK, trailer]);
}

interface Compressor {
  deflate(task: DeflateTask): Promise<Uint8Array>;
  close(): Promise<void>;
}

async function onThisThread(): Promise<Compressor> {
  const { deflateChunk } = await import('./deflate-chunk.ts');
  return { deflate: (task) => nextTurn().then(() => deflateChunk(task)), close: () => Promise.resolve() };
}

async function onThreads(threads: number): Promise<Compressor> {
  const pool = await startThreads('deflate', import.meta.url, threads, {
    // A second task waits on each thread, which then need not idle while this one reads files.
    concurrentTasksPerWorker: 2,
    // Frequent small collections free the buffers of finished chunks early.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
  });
  return {
    deflate: (task) => pool.run(task, { transferList: [task.chunk.buffer as ArrayBuffer] }),
    close: () => pool.destroy(),
  };
}
