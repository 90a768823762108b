import { BOUND, HAS_TWO_WORDS, IS_CLOSED, IS_NARROW, IS_SIGNED, KIND } from "./layout.js";
import type { Shape } from "./shape.js";

/** Whether an integer, given as its halves, is one that the field's `int_size` or closed enum admits. */
export function $ranges(shape: Shape, row: number, lo: number, hi: number): boolean {
  const kind = shape.$rows[row + KIND]!;
  const bound = shape.$rows[row + BOUND]!;
  if (kind & IS_CLOSED) return (shape.$layout[bound] as readonly number[]).indexOf(lo) >= 0;
  if (!(kind & IS_NARROW)) return true;
  const sign = kind & IS_SIGNED ? lo >> 31 : 0;
  // Protobuf cuts a longer varint to 32 bits. A field that is narrowed to those very 32 refuses it instead.
  if ((kind & HAS_TWO_WORDS || bound === 32) && hi !== sign) return false;
  return (lo ^ sign) >>> (bound - 1) <= (kind & IS_SIGNED ? 0 : 1);
}
