import { asBytes, DEFAULT_MAX_DEPTH, FloatBits, type RawBytes } from "../host/host.js";
import { holdsBytes, lengthOf } from "../protocol/bytes.js";
import { Int64, Uint64 } from "../protocol/int64.js";
import { isIndex } from "../protocol/numbers.js";
import { type Registers, readBits, readLength, readTag, skipValue } from "../protocol/scan.js";
import { decodeUtf8 } from "../protocol/to-text.js";
import { I32, I64, UNBOUNDED, VARINT } from "../protocol/types.js";
import { isUtf8 } from "../protocol/unicode.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, type Status } from "../status.js";
import type { WireType } from "./wire-type.js";

type Input = Uint8Array | readonly number[];

/** The reader as it writes to itself. */
type State = { -readonly [K in keyof Reader]: Reader[K] };

/**
 * Reads the wire format piece by piece. Each read returns a Status and leaves its value in a property. One that fails
 * changes nothing, so `position` is then where the bad piece starts.
 */
export class Reader {
  readonly bytes: Input;
  /** Where the next read starts, as an index into `bytes`. */
  readonly position: number = 0;
  /** No read passes this index. */
  readonly end: number = 0;

  /** Of the last tag; 0 before the first. */
  readonly fieldNumber: number = 0;
  readonly wireType: WireType = 0;
  /** The last 32-bit integer, float or double. */
  readonly value: number = 0;
  readonly bool: boolean = false;
  /** The last signed 64-bit integer. The object is reused. */
  readonly int64: Int64 = new Int64();
  /** The last unsigned 64-bit integer. The object is reused. */
  readonly uint64: Uint64 = new Uint64();
  /** Where the last string or bytes value lies in `bytes`. */
  readonly valueStart: number = 0;
  readonly valueEnd: number = 0;

  private $valid: boolean = true;
  private readonly $registers: Registers = { $lo: 0, $hi: 0 };
  private readonly $floats: FloatBits = new FloatBits();

  /** Takes what `reset` takes. Without arguments, the input is empty. */
  constructor(bytes: Input | RawBytes = [], start?: number, end?: number) {
    this.bytes = bytes as Input;
    this.reset(bytes, start, end);
  }

  /** Turns to new input. If that is no range of bytes, every read gives `InvalidArgument` too. */
  reset(input: Input | RawBytes, start: number = 0, end?: number): Status {
    const bytes = asBytes<Input>(input);
    if (end === undefined) end = lengthOf(bytes);
    const inRange = isIndex(start) && isIndex(end) && start <= end && end <= Math.min(lengthOf(bytes), UNBOUNDED);
    if (inRange && holdsBytes(bytes, start, end)) return this.$open(bytes, start, end);
    this.$open([], 0, 0);
    this.$valid = false;
    return INVALID_ARGUMENT;
  }

  /** Whether all the input has been read. Invalid input has no end, so that a loop meets its failure. */
  atEnd(): boolean {
    return this.$valid && this.position >= this.end;
  }

  /** Sets `fieldNumber` and `wireType`. */
  readTag(): Status {
    const status = this.$advance(readTag(this.$registers, this.bytes, this.position, this.end));
    if (status !== OK) return status;
    (this as State).fieldNumber = this.$registers.$lo >>> 3;
    (this as State).wireType = (this.$registers.$lo & 7) as WireType;
    return OK;
  }

  /** Passes over the value of the last tag: for a group, over all of it, with its end tag. */
  skip(): Status {
    if (this.fieldNumber === 0) return INVALID_ARGUMENT;
    const tag = (this.fieldNumber << 3) | this.wireType;
    return this.$advance(skipValue(this.$registers, tag, this.bytes, this.position, this.end, DEFAULT_MAX_DEPTH));
  }

  /** Sets `value`. This also reads an enum. Of a longer varint it keeps the low 32 bits, as every parser does. */
  readInt32(): Status {
    return this.$read32(VARINT, true);
  }

  /** Sets `value`. */
  readUint32(): Status {
    return this.$read32(VARINT, false);
  }

  /** Sets `value`. */
  readSint32(): Status {
    const status = this.$readBits(VARINT);
    const lo = this.$registers.$lo;
    if (status === OK) (this as State).value = (lo >>> 1) ^ -(lo & 1);
    return status;
  }

  /** Sets `value`. */
  readFixed32(): Status {
    return this.$read32(I32, false);
  }

  /** Sets `value`. */
  readSfixed32(): Status {
    return this.$read32(I32, true);
  }

  /** Sets `value`. */
  readFloat(): Status {
    const status = this.$readBits(I32);
    if (status !== OK) return status;
    this.$floats.$low[0] = this.$registers.$lo;
    (this as State).value = this.$floats.$float[0]!;
    return OK;
  }

  /** Sets `value`. */
  readDouble(): Status {
    const status = this.$readBits(I64);
    if (status !== OK) return status;
    this.$floats.$low[0] = this.$registers.$lo;
    this.$floats.$high[0] = this.$registers.$hi;
    (this as State).value = this.$floats.$double[0]!;
    return OK;
  }

  /** Sets `bool`. */
  readBool(): Status {
    const status = this.$readBits(VARINT);
    if (status === OK) (this as State).bool = (this.$registers.$lo | this.$registers.$hi) !== 0;
    return status;
  }

  /** Sets `int64`. */
  readInt64(): Status {
    return this.$read64(VARINT, this.int64);
  }

  /** Sets `uint64`. */
  readUint64(): Status {
    return this.$read64(VARINT, this.uint64);
  }

  /** Sets `int64`. */
  readSint64(): Status {
    const status = this.$readBits(VARINT);
    const { $lo: lo, $hi: hi } = this.$registers;
    const sign = (lo << 31) >> 31;
    if (status === OK) this.int64.$store(((lo >>> 1) | (hi << 31)) ^ sign, (hi >>> 1) ^ sign);
    return status;
  }

  /** Sets `uint64`. */
  readFixed64(): Status {
    return this.$read64(I64, this.uint64);
  }

  /** Sets `int64`. */
  readSfixed64(): Status {
    return this.$read64(I64, this.int64);
  }

  /** Reads any length-delimited value, and sets `valueStart` and `valueEnd`. Nothing is copied. */
  readBytes(): Status {
    return this.$readDelimited(false);
  }

  /** As `readBytes`, and checks that the value is UTF-8. */
  readString(): Status {
    return this.$readDelimited(true);
  }

  /** The last string, as a new JavaScript string. */
  text(): string {
    return decodeUtf8(this.bytes, this.valueStart, this.valueEnd);
  }

  /** As `readBytes`, and turns another reader to the value: a nested message, or a packed run. */
  readNested(inner: Reader): Status {
    if (!(inner instanceof Reader)) return INVALID_ARGUMENT;
    return this.readBytes() || inner.$open(this.bytes, this.valueStart, this.valueEnd);
  }

  private $open(bytes: Input, start: number, end: number): Status {
    const state = this as State;
    state.bytes = bytes;
    state.position = state.valueStart = state.valueEnd = start;
    state.end = end;
    state.fieldNumber = 0;
    this.$valid = true;
    return OK;
  }

  /** Takes what a scan returned: the next position, or a failure. */
  private $advance(next: number): Status {
    if (!this.$valid) return INVALID_ARGUMENT;
    if (next < 0) return next as Status;
    (this as State).position = next;
    return OK;
  }

  private $readBits(wire: number): Status {
    return this.$advance(readBits(this.$registers, wire, this.bytes, this.position, this.end));
  }

  private $read32(wire: number, signed: boolean): Status {
    const status = this.$readBits(wire);
    if (status === OK) (this as State).value = signed ? this.$registers.$lo : this.$registers.$lo >>> 0;
    return status;
  }

  private $read64(wire: number, to: Int64 | Uint64): Status {
    const status = this.$readBits(wire);
    if (status === OK) to.$store(this.$registers.$lo, this.$registers.$hi);
    return status;
  }

  private $readDelimited(isText: boolean): Status {
    const start = readLength(this.$registers, this.bytes, this.position, this.end);
    if (start < 0) return this.$advance(start);
    const end = start + this.$registers.$lo;
    if (isText && !isUtf8(this.bytes, start, end)) return INVALID_UTF8;
    (this as State).valueStart = start;
    (this as State).valueEnd = end;
    return this.$advance(end);
  }
}
