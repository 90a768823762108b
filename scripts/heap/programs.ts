// The programs whose heap is measured. Each library's script defines `decode(bytes)`, which gives a positive
// number from the message, and `encode()`, which gives its bytes again.

import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type DescField, type DescMessage, fromJson, type JsonObject, ScalarType, toBinary } from "@bufbuild/protobuf";
import { packageRoot } from "../../src/support/package.js";

export interface Program {
  readonly title: string;
  readonly needsCorpus?: true;
  /** Gives the folder of its schemas. It may put them into `scratch`. */
  schemas(scratch: string): string;
  readonly file: string;
  readonly typeName: string;
  /** pbf's name for the first field, which is a positive number. */
  readonly first: string;
  /** What boundbuf's program does with `message`, to return a positive number. pbf's is a plain object already. */
  readonly read: string;
  /** Whether boundbuf's message calls `reserve()` first. */
  readonly reserves: boolean;
  /** The size of boundbuf's output buffer, where that is not `MAX_ENCODED_SIZE`. pbf's grows as it is written. */
  readonly outputBytes?: number;
  inputs(type: DescMessage): Uint8Array[];
}

const TELEMETRY_BOUNDS = `*.Report.firmware max_length:32
*.Report.readings max_count:8
*.Report.vibration max_count:32
`;

const REPORT = {
  deviceId: 70_211,
  timeMs: "1700000000123",
  firmware: "2.14.1-rc3",
  position: { latitude: 52.52, longitude: -13.405, altitude: 34.5, satellites: 9 },
  readings: Array.from({ length: 8 }, (_, i) => ({
    sensor: i + 1,
    value: 20.5 + i,
    ageMs: 250 * i + 9,
    calibrated: true,
  })),
  vibration: Array.from({ length: 32 }, (_, i) => ((i * 37) % 190) - 95),
  batteryVolts: 3.75,
  charging: true,
  state: "STATE_MOVING",
};

const NODE_INFO = {
  id: 41,
  nodeInfo: {
    num: 0x5a3c9e11,
    user: { id: "!5a3c9e11", longName: "North gate relay", shortName: "NGR", hwModel: "TBEAM", role: "ROUTER" },
    position: { latitudeI: 525_200_000, longitudeI: -134_050_000, altitude: 34, time: 1_700_000_000 },
    snr: 6.25,
    lastHeard: 1_700_000_060,
    deviceMetrics: { batteryLevel: 87, voltage: 3.75, channelUtilization: 12.5, uptimeSeconds: 86_400 },
    hopsAway: 2,
  },
};

const encoded = (type: DescMessage, fields: JsonObject): Uint8Array => toBinary(type, fromJson(type, fields));

const fromRadio: Program = {
  title: "FromRadio",
  needsCorpus: true,
  schemas: () => join(process.env.BOUNDBUF_CORPUS!, "meshtastic"),
  file: "meshtastic/mesh.proto",
  typeName: "meshtastic.FromRadio",
  first: "id",
  read: "const plain = toObject(message); return isFailure(plain) ? plain : plain.id;",
  reserves: false,
  // The most that a frame of Meshtastic's holds.
  outputBytes: 512,
  inputs: (type) => [encoded(type, NODE_INFO)],
};

/** Every field goes into a sum, so that each accessor is kept and each child, list and string has been asked for. */
const READ_REPORT = `const { position, readings, vibration } = message;
  let sum = message.timeMs.toNumber() + message.firmware.toString().length + message.batteryVolts + message.state;
  if (position && message.charging) sum += position.latitude + position.longitude + position.altitude + position.satellites;
  for (let i = 0; i < readings.length; i++) {
    const reading = readings.at(i)!;
    if (reading.calibrated) sum += reading.sensor + reading.value + reading.ageMs;
  }
  for (let i = 0; i < vibration.length; i++) sum += vibration.at(i)!;
  return sum + message.deviceId;`;

const telemetry: Program = {
  title: "Telemetry",
  schemas(scratch) {
    copyFileSync(join(packageRoot, "bench/schemas/telemetry.proto"), join(scratch, "telemetry.proto"));
    writeFileSync(join(scratch, "telemetry.options"), TELEMETRY_BOUNDS);
    return scratch;
  },
  file: "telemetry.proto",
  typeName: "bench.telemetry.Report",
  first: "device_id",
  read: "return message.deviceId;",
  reserves: false,
  inputs: (type) => [encoded(type, REPORT)],
};

export const programs = {
  telemetry,
  "every-field": { ...telemetry, title: "Telemetry, every field read", read: READ_REPORT },
  "from-radio": fromRadio,
  "every-kind": {
    ...fromRadio,
    title: "FromRadio, every kind",
    inputs: (type) => variantsOf(type).map((fields) => encoded(type, fields)),
  },
  reserved: { ...fromRadio, title: "FromRadio, after reserve()", reserves: true },
} as const satisfies Record<string, Program>;

export type ProgramName = keyof typeof programs;

/** Small messages that between them hold each member of each oneof, and so a value of every type inside `type`. */
function variantsOf(type: DescMessage): JsonObject[] {
  const common: JsonObject = {};
  const alternatives: JsonObject[] = [];
  for (const field of type.fields) {
    valuesOf(field).forEach((value, index) => {
      if (index === 0 && !field.oneof) common[field.jsonName] = value;
      else alternatives.push({ [field.jsonName]: value });
    });
  }
  return (alternatives.length > 0 ? alternatives : [{}]).map((each) => ({ ...common, ...each }));
}

/** Bytes and lists of scalars are left out, since a schema may fix their length. */
function valuesOf(field: DescField): JsonObject[string][] {
  if (field.fieldKind === "message") return variantsOf(field.message);
  if (field.fieldKind === "list" && field.message) return variantsOf(field.message).map((each) => [each]);
  if (field.fieldKind === "enum") return field.enum.values.slice(1, 2).map(({ number }) => number);
  if (field.fieldKind !== "scalar" || field.scalar === ScalarType.BYTES) return [];
  return [field.scalar === ScalarType.STRING ? "a" : field.scalar === ScalarType.BOOL ? true : 1];
}
