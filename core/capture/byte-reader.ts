const NOTHING = Buffer.alloc(0);

/** A stream's bytes in pieces of any length. What a call returns is valid until the next call. */
export class ByteReader {
  /** Octets taken so far. */
  offset = 0;
  private held: Buffer = NOTHING;

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** The next octets, which stay to be taken. Fewer than asked for only at the end. */
  async peek(length: number): Promise<Buffer> {
    if (this.held.length === 0 && length > 0) this.held = await this.nextChunk();
    if (this.held.length < length) {
      const parts = [Buffer.from(this.held)];
      for (let missing = length - this.held.length; missing > 0;) {
        const chunk = await this.nextChunk();
        if (chunk.length === 0) break;
        parts.push(Buffer.from(chunk));
        missing -= chunk.length;
      }
      this.held = Buffer.concat(parts);
    }
    return this.held.subarray(0, length);
  }

  /** Fewer than asked for only at the end. */
  async take(length: number): Promise<Buffer> {
    return this.skip((await this.peek(length)).length);
  }

  /** Whatever has arrived, up to `most`. Empty only at the end. */
  async some(most = Infinity): Promise<Buffer> {
    if (this.held.length === 0) this.held = await this.nextChunk();
    return this.skip(Math.min(most, this.held.length));
  }

  async close(): Promise<void> {
    this.held = NOTHING;
    await this.chunks.return?.();
  }

  private skip(length: number): Buffer {
    const { held } = this;
    this.offset += length;
    this.held = held.subarray(length);
    return length === held.length ? held : held.subarray(0, length);
  }

  private async nextChunk(): Promise<Buffer> {
    for (;;) {
      const next = await this.chunks.next();
      if (next.done) return NOTHING;
      if (next.value.length > 0) return next.value;
    }
  }
}
