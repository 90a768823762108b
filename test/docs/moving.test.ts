// Runs each column of the tables in docs/moving.md from top to bottom, and compares what the three libraries give.
import { readFileSync } from "node:fs";
import * as es from "@bufbuild/protobuf";
import * as esWellKnown from "@bufbuild/protobuf/wkt";
import * as boundbuf from "boundbuf";
import * as objects from "boundbuf/object";
import * as wellKnown from "boundbuf/wkt";
import protobuf from "protobufjs";
import { expect, test } from "vitest";
import { generate } from "../support/generate.js";
import { newContext, toHex } from "../support/messages.js";

const page = readFileSync(new URL("../../docs/moving.md", import.meta.url), "utf8");
const schema = /^```proto\n(.*?)^```/ms.exec(page)[1];
const rows = [...page.matchAll(/^\| (.*`.*) \|$/gm)].map(([, row]) => row.split(" | ").map((cell) => cell.trim()));

/** What each task leaves in `value` and `bytes`; undefined where the library has no such thing. */
function run(column: number, names: object) {
  const scope = { ...names, init: { sender: "south" }, date: new Date(-5000) };
  const variables = { ...scope, m: undefined, copy: undefined, data: undefined, bytes: undefined, value: undefined };
  return rows.map((row) => {
    const code = /^`(.*)`$/.exec(row[column])?.[1];
    if (code === undefined) return undefined;
    variables.value = undefined;
    expect(boundbuf.isFailure(new Function("scope", `with (scope) return ${code};`)(variables)), code).toBe(false);
    const { value, bytes } = variables;
    return { task: row[0], value: value instanceof Uint8Array ? toHex(value) : value, bytes: toHex(bytes) };
  });
}

test("the three libraries do the same for each task", async () => {
  const { load, schemas } = await generate(schema);
  const { root } = protobuf.parse(
    schema,
    protobuf.Root.fromJSON(protobuf.common.get("google/protobuf/timestamp.proto")),
  );
  const [PacketSchema, PositionSchema] = ["Packet", "Position"].map((name) => schemas.registry.getMessage(name));

  const ours = run(3, { ...boundbuf, ...objects, ...wellKnown, ...(await load()), ctx: newContext() });
  expect(ours.filter(({ value }) => value !== undefined).length).toBeGreaterThan(8);
  const peers = [
    run(1, { ...es, ...esWellKnown, PacketSchema, PositionSchema }),
    run(2, { Packet: root.lookupType("Packet") }),
  ];
  for (const peer of peers) expect(peer.filter(Boolean)).toEqual(ours.filter((_, index) => peer[index]));
});
