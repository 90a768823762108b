// What the peers need on a bare engine. The text classes trust their input, which can only make the peers faster.

declare const globalObject: Record<string, unknown>;

const CHUNK = 1024;

class Decoder {
  decode(bytes: Uint8Array): string {
    let text = "";
    for (let at = 0, end = bytes.length; at < end; ) {
      const units: number[] = [];
      let count = 0;
      for (const stop = Math.min(end, at + CHUNK); at < stop; ) {
        const lead = bytes[at++]!;
        if (lead < 0x80) {
          units[count++] = lead;
        } else if (lead < 0xe0) {
          units[count++] = ((lead & 31) << 6) | (bytes[at++]! & 63);
        } else if (lead < 0xf0) {
          units[count++] = ((lead & 15) << 12) | ((bytes[at++]! & 63) << 6) | (bytes[at++]! & 63);
        } else {
          const high = ((lead & 7) << 8) | ((bytes[at++]! & 63) << 2) | ((bytes[at]! & 63) >> 4);
          units[count++] = 0xd7c0 + high;
          units[count++] = 0xdc00 | ((bytes[at++]! & 15) << 6) | (bytes[at++]! & 63);
        }
      }
      text += String.fromCharCode.apply(null, units);
    }
    return text;
  }
}

class Encoder {
  encode(text: string): Uint8Array {
    const bytes = new Uint8Array(text.length * 3);
    return bytes.subarray(0, this.encodeInto(text, bytes).written);
  }

  encodeInto(text: string, bytes: Uint8Array): { read: number; written: number } {
    let at = 0;
    for (let i = 0, end = text.length; i < end; i++) {
      let code = text.charCodeAt(i);
      if (code < 0x80) {
        bytes[at++] = code;
        continue;
      }
      if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
      } else {
        if (code >> 10 === 0x36) {
          code = ((code - 0xd7c0) << 10) | (text.charCodeAt(++i) & 1023);
          bytes[at++] = 0xf0 | (code >> 18);
          bytes[at++] = 0x80 | ((code >> 12) & 63);
        } else {
          bytes[at++] = 0xe0 | (code >> 12);
        }
        bytes[at++] = 0x80 | ((code >> 6) & 63);
      }
      bytes[at++] = 0x80 | (code & 63);
    }
    return { read: text.length, written: at };
  }
}

globalObject.globalThis ??= globalObject;
globalObject.TextDecoder ??= Decoder;
globalObject.TextEncoder ??= Encoder;

const bytesPrototype: Partial<Pick<Uint8Array, "copyWithin" | "slice">> = Uint8Array.prototype;
bytesPrototype.copyWithin ??= function (this: Uint8Array, target, start, end) {
  this.set(this.subarray(start, end), target);
  return this;
};
bytesPrototype.slice ??= function (this: Uint8Array, start, end) {
  return new Uint8Array(this.subarray(start, end));
};
