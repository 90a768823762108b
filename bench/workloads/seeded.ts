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

function base64(random: Random, low: number, high: number): string {
  return Buffer.from(random.list(low, high, () => random.int(0, 255))).toString("base64");
}

/** A radio frame of 20 to 70 bytes, with one of six bodies. */
export function frame(random: Random): JsonObject {
  const bodies: (() => JsonObject)[] = [
    () => ({
      fix: {
        ...{ latitude: random.int(-9e8, 9e8), longitude: random.int(-18e8, 18e8) },
        ...{ altitude: random.int(1, 3000), time: 1_700_000_000 + random.int(0, 1e7) },
      },
    }),
    () => ({
      climate: { temperature: random.float(-20, 40), humidity: random.float(1, 99), pressure: random.float(950, 1050) },
    }),
    () => ({ note: random.list(2, 6, () => random.word()).join(" ") }),
    () => ({ sealed: base64(random, 16, 48) }),
    () => ({ acknowledges: random.int(1, 60_000) }),
    () => ({ hello: { name: random.word(), key: base64(random, 32, 32), relays: random.bool() } }),
  ];
  return {
    ...{ sender: random.int(1, 2 ** 32 - 1), receiver: random.int(1, 2 ** 32 - 1) },
    ...{ sequence: random.int(1, 60_000), hopLimit: random.int(1, 7), rssi: random.int(-120, -30) },
    ...random.pick(bodies)(),
  };
}

/** About six spans of a trace, each with a few attributes: many small messages, four levels deep. */
export function batch(random: Random): JsonObject {
  const data: (() => JsonObject)[] = [
    () => ({ text: random.word() }),
    () => ({ text: `/${random.word()}/${random.word()}/${random.int(1, 9999)}` }),
    () => ({ flag: true }),
    () => ({ count: random.int(1, 1e6) }),
    () => ({ ratio: random.int(1, 1000) / 1000 }),
  ];
  const span = (): JsonObject => {
    const startUs = 1.7e15 + random.int(0, 1e9);
    return {
      ...{ traceId: base64(random, 16, 16), spanId: base64(random, 8, 8), name: `${random.word()}.${random.word()}` },
      ...{ startUs, endUs: startUs + random.int(1, 1e6) },
      attributes: random.list(2, 6, () => ({ key: random.word(), datum: random.pick(data)() })),
      ...(random.bool() ? { outcome: { code: random.int(1, 16), reason: random.word() } } : {}),
    };
  };
  return { service: random.word(), spans: random.list(4, 8, span) };
}
