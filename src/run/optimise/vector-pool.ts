/** V8 keeps typed arrays up to this long on its own heap, where they are cheap. */
export const LONGEST_CHEAP = 8;
const BUFFER_BYTES = 32_768;

/**
 * Makes vectors that are never reused. Long ones are cut from shared buffers, as Node's small `Buffer`s are, since a
 * buffer for each would cost more than many a function's call.
 */
export class VectorPool {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  constructor(private readonly length: number) {}

  next(): Float64Array {
    const { length } = this;
    const bytes = length * Float64Array.BYTES_PER_ELEMENT;
    if (length <= LONGEST_CHEAP) return new Float64Array(length);
    if (this.used + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(Math.max(bytes, BUFFER_BYTES));
      this.used = 0;
    }
    this.used += bytes;
    return new Float64Array(this.buffer, this.used - bytes, length);
  }
}
