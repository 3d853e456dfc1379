import { closeSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { OutputPipe } from './output-pipe.ts';

/** Of a longer output, this much of each end is kept. */
const END_BYTES = 4 * 1024 * 1024;
/** The file is emptied whenever it is found to be larger. */
const MOST_BYTES_ON_DISK = 4 * END_BYTES;

/** The file that a test's process appends its output to. */
export class OutputFile {
  readonly #file: number;
  readonly #pipe: OutputPipe | undefined;
  #head = Buffer.alloc(0);
  #tail = Buffer.alloc(0);
  #skipped = 0;

  constructor(file: string, { piped }: { piped: boolean }) {
    this.#file = openSync(file, 'a+');
    this.#pipe = piped ? OutputPipe.open(`${file}.pipe`, this.#file) : undefined;
  }

  /** What the process is to write to. */
  get descriptor(): number {
    return this.#pipe?.descriptor ?? this.#file;
  }

  /** Call it often while the test runs. */
  limit(): void {
    if (fstatSync(this.#file).size <= MOST_BYTES_ON_DISK) return;
    // What is written between the last look and the emptying is lost, so that look is a short one.
    this.#take(this.#take(0));
    ftruncateSync(this.#file);
  }

  close(): string {
    this.#pipe?.close();
    this.#take(0);
    closeSync(this.#file);
    const gap = this.#skipped > 0 ? `\n[${this.#skipped} bytes left out]\n` : '';
    return Buffer.concat([this.#head, Buffer.from(gap), this.#tail]).toString();
  }

  /** Takes in the file from `start` to its end, and gives that end. */
  #take(start: number): number {
    const { size } = fstatSync(this.#file);
    const headEnd = Math.min(size, start + END_BYTES - this.#head.length);
    const tailStart = Math.max(headEnd, size - END_BYTES);
    if (headEnd > start) this.#head = Buffer.concat([this.#head, this.#read(start, headEnd)]);
    const tail = Buffer.concat([this.#tail, this.#read(tailStart, size)]);
    this.#tail = tail.subarray(-END_BYTES);
    this.#skipped += tailStart - headEnd + tail.length - this.#tail.length;
    return size;
  }

  #read(start: number, end: number): Buffer {
    const buffer = Buffer.alloc(end - start);
    return buffer.subarray(0, readSync(this.#file, buffer, 0, buffer.length, start));
  }
}
