import { asBytes, dataViewOf, isBuffer, newBytes, type RawBytes, viewOf } from "../host/host.js";
import { MAY_MISCALL } from "../host/program.js";

/** Output into a buffer that the caller owns. The bytes past `length` are free room, which `serialize` works in. */
export class Writer {
  readonly bytes: Uint8Array;
  /** How many bytes have been written. */
  length: number = 0;
  readonly $view: DataView;

  constructor(buffer: Uint8Array | RawBytes) {
    if (MAY_MISCALL && typeof buffer === "number") {
      throw new TypeError(`a Writer needs a buffer, such as new Uint8Array(${buffer})`);
    }
    const bytes = asBytes(buffer);
    this.bytes = isBuffer(bytes) ? bytes : newBytes(0);
    this.$view = /*@__PURE__*/ dataViewOf(this.bytes);
  }

  /** The bytes written so far, without a copy. */
  view(): Uint8Array {
    return viewOf(this.bytes, 0, this.length);
  }

  reset(): void {
    this.length = 0;
  }
}
