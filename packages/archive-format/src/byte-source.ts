type Chunks = Iterator<Buffer> | AsyncIterator<Buffer>;

/** A stream of bytes with look-ahead. */
export class ByteSource {
  private readonly chunks: Chunks;
  private buffer: Buffer = Buffer.alloc(0);
  private failure: { error: unknown } | undefined;

  constructor(chunks: Chunks) {
    this.chunks = chunks;
  }

  /** The next `count` bytes, or fewer at the end. */
  async peek(count: number): Promise<Buffer> {
    while (this.buffer.length < count && (await this.fill()));
    return this.ready(count);
  }

  /** Up to `count` bytes without copying; none only at the end. */
  async available(count: number): Promise<Buffer> {
    while (this.buffer.length === 0 && (await this.fill()));
    return this.ready(count);
  }

  /** Drops bytes that were seen through `peek` or `available`. */
  skip(count: number): void {
    this.buffer = this.buffer.subarray(count);
  }

  /** Consumes all that is left. */
  async *rest(): AsyncGenerator<Buffer> {
    for (let chunk; (chunk = await this.available(Infinity)).length > 0;) {
      this.skip(chunk.length);
      yield chunk;
    }
  }

  /** Throws the error that ended the stream early, if one did. */
  assertIntact(): void {
    if (this.failure) throw this.failure.error;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private ready(count: number): Buffer {
    if (this.buffer.length === 0) this.assertIntact();
    return this.buffer.subarray(0, count);
  }

  // A failure waits until the bytes before it are used, so that it is reported at the entry it hits.
  private async fill(): Promise<boolean> {
    if (this.failure) return false;
    try {
      const next = await this.chunks.next();
      if (next.done) return false;
      this.buffer = this.buffer.length === 0 ? next.value : Buffer.concat([this.buffer, next.value]);
      return true;
    } catch (error) {
      this.failure = { error };
      return false;
    }
  }
}
