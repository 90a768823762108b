import type { JsonObject } from "@bufbuild/protobuf";
import type { Random } from "./random.js";

/** A report of about 250 bytes, or `scale` times that. */
export function report(random: Random, scale = 1): JsonObject {
  return {
    deviceId: random.int(1, 1 << 24),
    timeMs: 1_700_000_000_000 + random.int(0, 1e9),
    firmware: `v2.${random.int(0, 20)}.${random.int(0, 99)}`,
    position: {
      latitude: random.int(-90e6, 90e6) / 1e6,
      longitude: random.int(-180e6, 180e6) / 1e6,
      altitude: random.float(0, 2000),
      satellites: random.int(3, 14),
    },
    readings: random.list(9 * scale, 9 * scale + 2, () => ({
      sensor: random.int(1, 200),
      value: random.float(-40, 125),
      ageMs: random.int(0, 20_000),
      calibrated: random.bool(),
    })),
    vibration: random.list(28 * scale, 28 * scale + 8, () => random.int(-300, 300)),
    batteryVolts: random.float(3, 4),
    charging: random.bool(),
    state: random.int(1, 3),
  };
}

export function snapshot(random: Random): JsonObject {
  const map = <T>(low: number, high: number, entry: () => [string | number, T]): Record<string, T> =>
    Object.fromEntries(random.list(low, high, entry));
  return {
    counters: map(20, 28, () => [`${random.word()}.${random.word()}`, random.int(1, 100_000)]),
    labels: map(8, 12, () => [random.word(), random.word()]),
    neighbours: map(12, 20, () => [
      random.int(1, 1 << 28),
      { rssi: random.int(-120, -30), snr: random.float(-20, 10), lastHeard: random.int(1, 86_400) },
    ]),
  };
}

export const ASCII = ["abcdefghijklmnopqrstuvwxyz"];

/** Characters of one, two, three and four bytes in UTF-8. */
export const UNICODE = ["abcdeéèfghiñoöprstuüß", "абвгдежзиклмнопрст", "山川田日月火水木金土", "abcdefgh🙂🚀🌲"];

/** A thread whose strings run from one word to a few hundred bytes, each in one of the alphabets. */
export function thread(random: Random, alphabets: string[]): JsonObject {
  const words = (low: number, high: number): string => {
    const alphabet = random.pick(alphabets);
    return random.list(low, high, () => random.word(alphabet)).join(" ");
  };
  return {
    title: words(3, 8),
    tags: random.list(4, 8, () => words(1, 1)),
    posts: random.list(5, 7, () => ({ id: random.int(1, 1e6), author: words(1, 2), body: words(2, 40) })),
  };
}
