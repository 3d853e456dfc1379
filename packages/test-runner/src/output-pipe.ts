// On Linux, opening /dev/stderr opens anew whatever stands behind it: a plain file is then emptied or overwritten, and a
// socket, which is what Node calls a pipe, is refused. So a test that may do that writes to a real pipe.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { errorCode } from '@plt/user-error';

/** No pipe holds more, unless the system's limit has been raised. */
const MOST_BYTES = 1024 * 1024;

/** A pipe whose content is appended to a file. */
export class OutputPipe {
  /** The end to write to. */
  readonly descriptor: number;
  readonly #reading: number;
  readonly #buffer = Buffer.allocUnsafe(MOST_BYTES);
  #file: number | undefined;

  /** `path` is used only for a moment. Undefined where no pipe is needed, or none can be made. */
  static open(path: string, file: number): OutputPipe | undefined {
    const isMade = process.platform === 'linux' && spawnSync('mkfifo', [path]).status === 0;
    return isMade ? new OutputPipe(path, file) : undefined;
  }

  private constructor(path: string, file: number) {
    this.#file = file;
    this.#reading = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.descriptor = openSync(path, constants.O_WRONLY);
    const onread = { buffer: this.#buffer, callback: (size: number) => this.#append(() => size) };
    const options = { fd: this.#reading, writable: false, onread } as SocketConstructorOpts;
    new Socket(options).on('error', () => undefined).unref();
    // Some file systems forget what kind of file a descriptor is once its name is gone.
    rmSync(path);
  }

  /** Takes what is left. What a process writes later is read and dropped, so that it can go on. */
  close(): void {
    this.#append(() => readSync(this.#reading, this.#buffer));
    this.#file = undefined;
    closeSync(this.descriptor);
  }

  #append(fill: () => number): void {
    try {
      if (this.#file !== undefined) writeSync(this.#file, this.#buffer, 0, fill());
    } catch (error) {
      // The pipe is empty, or the disk is full, and then the test has no report either.
      if (errorCode(error) === undefined) throw error;
    }
  }
}
