import { join } from "node:path";
import { expect, test } from "vitest";
import { generate, store } from "../support/generate.js";
import { context, hexOf, parsed } from "../support/messages.js";
import { typeErrors } from "../support/typecheck.js";

const MIXED = `syntax = "proto3";
import "boundbuf/options.proto";
message Bounded { string name = 1 [(boundbuf.field).max_bytes = 8]; }
message Open { string name = 1; }
message Holder { Open open = 1; Bounded bounded = 2; }
message Loop { Loop next = 1; }
service Link { rpc Good(Bounded) returns (Bounded); rpc Bad(Open) returns (Bounded); }`;

test("leaves out what has no layout, with all that needs it, and says which line to add", async () => {
  const { warnings, load } = await generate(MIXED, "optimize=memory");
  const { Link, ...rest } = await load();
  expect(Object.keys(rest).sort()).toEqual([
    expect.stringMatching(/^\$layout_Bounded_/),
    "Bounded",
    "Bounded_NAME_MAX_BYTES",
  ]);
  expect(Object.keys(Link.methods)).toEqual(["good"]);
  const cure = "Open.name has no max_bytes. Add [(boundbuf.field).max_bytes = N] to it";
  expect(warnings).toEqual([
    expect.stringContaining(`test.proto:4:16: warning: optimize=memory leaves out Open: ${cure}`),
    expect.stringContaining(`test.proto:4:16: warning: optimize=memory leaves out Holder: ${cure}`),
    expect.stringContaining("test.proto:6:16: warning: optimize=memory leaves out Loop: Loop.next is a cycle"),
    expect.stringContaining(`test.proto:7:53: warning: optimize=memory leaves out Bad, which needs Open: ${cure}`),
  ]);
});

test("a pointer's warning names the parameter that takes its size, and nanopb.proto gets no warning", async () => {
  const { warnings } = await generate(
    {
      "a.proto": 'syntax = "proto3"; message A { bytes frame = 1; } message B {}',
      "a.options": "A.frame type:FT_POINTER max_size:4",
      "nanopb.proto": `syntax = "proto2"; import "google/protobuf/descriptor.proto";
        message NanoPBOptions { optional string package = 25; }
        extend google.protobuf.FieldOptions { optional NanoPBOptions nanopb = 1010; }`,
    },
    "optimize=memory",
  );
  expect(warnings).toEqual([expect.stringMatching(/takes none from nanopb .*a\.options:1.* pass pointer_bounds=true/)]);
});

test("the default bounds are the quick cure", async () => {
  const { warnings, load } = await generate(MIXED, "optimize=memory,default_max_bytes=4");
  expect(warnings).toEqual([expect.stringContaining("leaves out Loop")]);
  expect(hexOf(parsed((await load()).Holder, "0a 03 0a 01 41"))).toBe("0a 03 0a 01 41");
});

test("require_bounds makes that an error, and so does a run in which nothing is left", async () => {
  await expect(generate(MIXED, "optimize=memory,require_bounds=true")).rejects.toThrow(
    "test.proto:4:16: require_bounds: Open.name has no max_bytes",
  );
  await expect(generate('syntax = "proto3"; message Open { string name = 1; }', "optimize=memory")).rejects.toThrow(
    /leaves out Open.*\n.*test.proto:1:20: optimize=memory: no message has a layout/,
  );
});

test("a struct past the limit is left out, and the fields that make it so are named", async () => {
  const schema = `syntax = "proto3"; import "boundbuf/options.proto";
    message Row { repeated bytes cells = 1 [(boundbuf.field) = { max_count: 1000, max_bytes: 1000 }]; }
    message Sheet { bool on = 1; repeated Row rows = 2 [(boundbuf.field).max_count = 1000]; }`;
  const factors = "Sheet.rows (1000 elements), Row.cells (1000 elements), Row.cells (1000 bytes)";
  const text = `Sheet.rows takes its struct past 16 MiB. Lower a bound, since they multiply: ${factors}`;
  expect((await generate(schema, "optimize=memory")).warnings).toEqual([
    expect.stringContaining(`leaves out Sheet: ${text}`),
  ]);
  await expect(generate(schema, "optimize=memory,require_bounds=true")).rejects.toThrow(text);
});

test.each(["", ",default_max_bytes=4,default_max_count=2"])(
  "no bound is offered as a cure for a Struct%s",
  async (more) => {
    const schema = `syntax = "proto3"; import "google/protobuf/struct.proto";
    message A { google.protobuf.Struct s = 1; } message B { google.protobuf.Value v = 1; } message C {}`;
    const { warnings } = await generate(schema, `optimize=memory${more}`);
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining("contains itself, and so has no layout. Carry it")));
  },
);

test("a well-known type without a bound names the parameter that gives it one", async () => {
  const schema =
    'syntax = "proto3"; import "google/protobuf/any.proto"; message A { google.protobuf.Any any = 1; } message B {}';
  const { warnings, files } = await generate(schema, "optimize=memory");
  expect(warnings).toEqual([
    expect.stringContaining("google.protobuf.Any, which has a field without a bound. Pass default_max_bytes=N"),
  ]);
  expect([...files.keys()]).toEqual(["test_bb.ts"]);
  expect([...(await generate(schema, "optimize=memory,default_max_bytes=9")).files.keys()]).toEqual([
    "test_bb.ts",
    "google/protobuf/any_bb.ts",
  ]);
});

test("a message may have hundreds of fields, and a oneof hundreds of members", async () => {
  const fields = (from: number) =>
    Array.from({ length: 300 }, (_, i) => `int32 f${from + i} = ${from + i};`).join("\n");
  const { Wide } = await (
    await generate(`syntax = "proto3"; message Wide { ${fields(1)} oneof pick { ${fields(301)} } }`, "optimize=memory")
  ).load();
  const wide = Wide.create(context());
  expect(wide.setF300(1) || wide.setF301(2) || wide.setF600(3)).toBe(0);
  expect([wide.pickCase, hexOf(wide)]).toEqual(["f600", "e0 12 01 c0 25 03"]);
});

test("the output compiles", async () => {
  const structs = await generate(
    "test/struct/kinds.proto",
    "optimize=memory,reflection=true,default_max_bytes=9,default_max_count=2",
  );
  expect(typeErrors([join(structs.dir, "kinds_bb.ts")])).toEqual([]);
});

test("a well-known struct and its class in boundbuf/wkt pass for each other", async () => {
  const imports = ["any", "api", "duration", "empty", "timestamp"].map(
    (name) => `import "google/protobuf/${name}.proto";`,
  );
  const { files } = await generate(
    `syntax = "proto3"; package google.protobuf; ${imports.join(" ")}
    message Event { Timestamp at = 1; repeated Duration waits = 2; Any more = 3; Empty none = 4; Api api = 5; }`,
    "optimize=memory,default_max_bytes=4,default_max_count=2",
  );
  const main = `import type { List } from "boundbuf";
    import type { Any, Api, Duration, Empty, Timestamp } from "boundbuf/wkt";
    import type { Event } from "./test_bb.js";
    export function use(event: Event, time: Timestamp, wait: Duration): [Timestamp, List<Duration>, Any, Empty, Api] {
      time.copyFrom(event.at!) || event.at!.moveFrom(time) || event.mutableWaits().push(wait);
      // @ts-expect-error
      time.copyFrom(event.more!);
      return [event.at!, event.waits, event.more!, event.none!, event.api!];
    }`;
  expect(typeErrors([join(store("twins", new Map([...files, ["main.ts", main]])), "main.ts")])).toEqual([]);
});
