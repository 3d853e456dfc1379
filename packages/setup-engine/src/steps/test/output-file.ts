import { closeSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';

/** Of a longer output, this much of each end is kept. */
const END_BYTES = 4 * 1024 * 1024;
/** The file is emptied whenever it is found to be larger. */
const MOST_BYTES_ON_DISK = 4 * END_BYTES;

/** The file that a test's process appends its output to. */
export class OutputFile {
  readonly descriptor: number;
  #head = Buffer.alloc(0);
  #tail = Buffer.alloc(0);
  #skipped = 0;

  constructor(file: string) {
    this.descriptor = openSync(file, 'a+');
  }

  /** Call it often while the test runs. */
  limit(): void {
    if (fstatSync(this.descriptor).size <= MOST_BYTES_ON_DISK) return;
    // What is written between the last look and the emptying is lost, so that look is a short one.
    this.#take(this.#take(0));
    ftruncateSync(this.descriptor);
  }

  close(): string {
    this.#take(0);
    closeSync(this.descriptor);
    const gap = this.#skipped > 0 ? `\n[${this.#skipped} bytes left out]\n` : '';
    return Buffer.concat([this.#head, Buffer.from(gap), this.#tail]).toString();
  }

  /** Takes in the file from `start` to its end, and gives that end. */
  #take(start: number): number {
    const { size } = fstatSync(this.descriptor);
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
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, start));
  }
}
