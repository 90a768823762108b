import { describeError, Status, unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { Any, Duration } from "boundbuf/wkt";
import { describe, expect, test } from "vitest";
import { codecs, generateAndLoad } from "../support/generate.js";
import { hexOf, newContext, parsed } from "../support/messages.js";

function read(type, text, options?, ctx = newContext()) {
  const message = type.create(ctx);
  unwrap(fromJsonString(message, text, options), ctx);
  return message;
}

const write = (message, options?) => unwrap(toJsonString(message, options), message.$ctx);

/** The words for text that must be refused. */
function refusal(type, text, options?, ctx = newContext()) {
  const status = fromJsonString(type.create(ctx), text, options);
  expect(status).toBeLessThan(0);
  expect(ctx.error.status).toBe(status);
  return describeError(ctx);
}

function writeRefusal(message, options?) {
  expect(toJsonString(message, options)).toBeLessThan(0);
  return describeError(message.$ctx);
}

describe.each(codecs)("with %s", async (codec) => {
  const { Node, Small, Known } = await generateAndLoad("test/json/sample.proto", `${codec},reflection=true`);
  const types = [Node, Known, Any, Duration];

  describe("values", () => {
    test.each([
      '{"hopLimit":4294967295,"name":"é\\n\\"😀\\u0000","data":"AP8=","mode":"MODE_FAST"}',
      '{"big":"-9223372036854775808","huge":"18446744073709551615"}',
      '{"ratio":0.1,"exact":-0,"flag":false}',
      '{"ratio":"NaN","exact":"-Infinity"}',
      '{"mode":7,"next":{},"children":[{},{"name":"a"}],"modes":["MODE_UNSPECIFIED",-1]}',
      '{"counts":{"b":1,"__proto__":0,"":2},"modeById":{"-9007199254740993":"MODE_FAST"}}',
      '{"pickNumber":0,"other-name":1}',
    ])("canonical text comes back as it was: %s", (text) => {
      expect(write(read(Node, text))).toBe(text);
    });

    test.each([
      ['\ufeff {\r\n\t"hop_limit" : "1e2" }\n', '{"hopLimit":100}'],
      [
        '{"huge":18446744073709551615,"big":9007199254740993}',
        '{"big":"9007199254740993","huge":"18446744073709551615"}',
      ],
      ['{"data":"-_8","mode":1,"name":"\\ud83d\\ude00"}', '{"name":"😀","data":"+/8=","mode":"MODE_FAST"}'],
      ['{"name":null,"next":null,"modes":null,"pickNumber":null,"pickText":"a"}', '{"pickText":"a"}'],
    ])("takes the other spellings: %j", (text, canonical) => {
      expect(write(read(Node, text))).toBe(canonical);
    });

    test.each([
      '{"time":"0001-01-01T00:00:00Z","span":"-0.000000001s","mask":"a.hopLimit,b","count":"0"}',
      '{"time":"2024-02-29T23:59:59.120Z","value":{"a":[null,1.5,"x",true,{}]}}',
      '{"any":{"@type":"x/sample.Node","name":"a"},"value":null}',
      '{"any":{"@type":"x/google.protobuf.Any","value":{"@type":"y/google.protobuf.Duration","value":"1s"}}}',
    ])("gives the well-known types their forms: %s", (text) => {
      expect(write(read(Known, text, { types }), { types })).toBe(text);
    });

    test("packs an Any as serialize would, whatever the order of its keys", () => {
      const { any } = read(Known, '{"any":{"next":{},"mode":0,"hopLimit":1,"@type":"x/sample.Node"}}', { types });
      expect([...any.value.view()]).toEqual([8, 1, 82, 0]);
    });
  });

  describe("options", () => {
    const node = () => read(Node, '{"hopLimit":1,"modes":["MODE_FAST"],"other-name":2}');

    test("useProtoFieldName and enumAsInteger", () => {
      const text = write(node(), { useProtoFieldName: true, enumAsInteger: true });
      expect(text).toBe('{"hop_limit":1,"modes":[1],"renamed":2}');
    });

    test("alwaysEmitImplicit leaves out only the absent fields that have presence", () => {
      const text = write(Small.create(newContext()), { alwaysEmitImplicit: true });
      expect(text).toBe('{"name":"","few":[],"pair":[],"labels":{}}');
    });

    test("prettySpaces indents as JSON.stringify does", () => {
      const message = read(Node, '{"next":{},"children":[{"counts":{"a":1}}],"modes":[1,0]}');
      expect(write(message, { prettySpaces: 3 })).toBe(JSON.stringify(JSON.parse(write(message)), undefined, 3));
    });

    test("ignoreUnknownFields passes over fields and enum names, but not over bad syntax", () => {
      const options = { ignoreUnknownFields: true };
      const text = '{"x":[{"y":null}],"mode":"NEW","modes":["NEW",1],"modeById":{"1":"NEW","2":1}}';
      expect(write(read(Node, text, options))).toBe('{"modes":["MODE_FAST"],"modeById":{"2":"MODE_FAST"}}');
      expect(refusal(Node, '{"x":[1,]}', options)).toMatch(/expected a value/);
    });

    test("allowPartial writes a short fixed list", () => {
      const small = Small.create(newContext());
      small.mutablePair().push(true);
      expect(writeRefusal(small)).toBe("WrongFixedSize: pair: expected exactly 2 elements");
      expect(write(small, { allowPartial: true })).toBe('{"pair":[true]}');
    });
  });

  describe("errors", () => {
    test("name the path, the line and the column", () => {
      const ctx = newContext();
      const text = '{"children": [{}, {\n  "counts": {"a": 1.5}}]}';
      expect(refusal(Node, text, {}, ctx)).toBe(
        `OutOfRange: children[1].counts["a"]: "1.5" is not an integer in the field's range (line 2, column 19)`,
      );
      expect([ctx.error.path, ctx.error.offset]).toEqual([[11, 13], text.indexOf("1.5")]);
    });

    test.each([
      ['{"next":{"hops":1}}', 'InvalidArgument: next: sample.Node has no field "hops"'],
      ['{"hopLimit":1,"hop_limit":1}', 'InvalidArgument: "hop_limit" is given twice'],
      ['{"modeById":{"1":0,"1e0":0}}', 'InvalidArgument: modeById["1e0"]: the key is given twice'],
      ['{"pickNumber":1,"pickText":""}', "InvalidArgument: pickText: pickNumber is in the same oneof"],
      ['{"mode":"FAST"}', 'InvalidArgument: mode: the enum has no value "FAST"'],
      ['{"name":"\\ud800"}', "InvalidUtf8: name:"],
      ['{"data":"a"}', "InvalidArgument: data: expected base64"],
      ['{"hopLimit":-1}', "OutOfRange: hopLimit:"],
      ['{"huge":"18446744073709551616"}', "OutOfRange: huge:"],
      ['{"big":1e999999999999}', "OutOfRange: big:"],
      ['{"ratio":1e39}', "OutOfRange: ratio:"],
      ['{"modes":[null]}', "InvalidArgument: modes[0]:"],
      ['{"name":"a', "Truncated: name:"],
      ["", "Truncated: expected an object"],
      ['{"mode":1,\n}', "JSON has no comma after the last member (line 2, column 1)"],
      ["// a note\n{}", "JSON has no comments"],
      ["{} {}", "InvalidArgument: expected no more text"],
    ])("%j is refused", (text, words) => {
      expect(refusal(Node, text)).toContain(words);
    });

    test("an Any names the option that lacks its type", () => {
      const text = '{"any":{"@type":"x/sample.Node"}}';
      const words = 'InvalidArgument: any: "x/sample.Node" is not in the option "types"';
      expect(refusal(Known, text)).toContain(words);
      expect(writeRefusal(read(Known, text, { types }))).toBe(words);
    });

    test.each([
      ["12 02 10 7f 12 06 10 80 94 eb dc 03", "OutOfRange: time:"],
      ["22 03 0a 01 41", 'InvalidArgument: mask: the path "A"'],
      ["2a 00", "InvalidArgument: value:"],
      ["0a 11 0a 0c 2f 73 61 6d 70 6c 65 2e 4e 6f 64 65 12 01 08", "Truncated: any: its bytes give Truncated"],
    ])("a value that JSON cannot hold is not written: %s", (hex, words) => {
      expect(writeRefusal(parsed(Known, hex), { types })).toContain(words);
    });

    test("without reflection, both directions name the parameter", async () => {
      const { Bare } = await generateAndLoad('syntax = "proto3"; message Bare {}', codec);
      expect(refusal(Bare, "{}")).toMatch(/^NeedsReflection: .*reflection=true/);
      expect(writeRefusal(Bare.create(newContext()))).toMatch(/^NeedsReflection: .*reflection=true/);
    });

    test("wrong arguments give a status", () => {
      const statuses = [fromJsonString(null, "{}"), fromJsonString(Node.create(newContext()), 1), toJsonString({})];
      expect(statuses).toEqual(Array(3).fill(Status.InvalidArgument));
    });
  });

  describe("bounds and limits", () => {
    const full = '{"name":"éé","key":"AQI=","few":[1,2],"pair":[true,false],"labels":{"ab":"AQID","cd":"BAUG"}}';

    test("a full message is read in MAX_FOOTPRINT, also over another", () => {
      const small = read(Small, full.replace('"ab"', '"xy"'), {}, newContext({}, Small.MAX_FOOTPRINT));
      expect(fromJsonString(small, full)).toBe(Status.Ok);
      expect(write(small)).toBe(full);
    });

    test.each([
      ['{"name":"ééa"}', "SizeLimit: name: over the limit of 4 bytes"],
      ['{"key":"AQ=="}', "WrongFixedSize: key: expected exactly 2 bytes"],
      ['{"key":"AQID"}', "WrongFixedSize: key: expected exactly 2 bytes"],
      ['{"few":[1,2,3]}', "CountLimit: few[2]: over the limit of 2 elements"],
      ['{"pair":[true]}', "WrongFixedSize: pair: expected exactly 2 elements"],
      ['{"labels":{"abc":""}}', "SizeLimit: labels: over the limit of 2 bytes"],
      ['{"labels":{"a":"AQIDBA=="}}', 'SizeLimit: labels["a"]: over the limit of 3 bytes'],
      ['{"labels":{"a":"","b":"","c":""}}', 'CountLimit: labels["c"]'],
    ])("%s is past a bound", (text, words) => {
      expect(refusal(Small, text)).toContain(words);
    });

    test.each([
      [{ maxDepth: 2 }, '{"next":{"next":{}}}', '{"next":{"next":{"next":{}}}}', "DepthLimit"],
      [{ maxDepth: 1 }, '{"counts":{"a":1}}', '{"next":{"counts":{"a":1}}}', "DepthLimit"],
      [{ maxStringBytes: 2 }, '{"name":"é"}', '{"name":"éa"}', "SizeLimit"],
      [{ maxStringBytes: 2 }, '{"big":"-1000000","exact":"NaN"}', '{"data":"AQID"}', "SizeLimit"],
      [{ maxElements: 2 }, '{"modes":[1,1]}', '{"modes":[1,1,1]}', "CountLimit"],
      [{ maxMessageBytes: 10 }, '{"mode":1}', '{"mode": 1}', "SizeLimit"],
    ])("%o admits %s and no more", (limits, within, past, status) => {
      expect(hexOf(read(Node, within, {}, newContext(limits)))).toBe(hexOf(read(Node, within)));
      expect(refusal(Node, past, {}, newContext(limits))).toMatch(new RegExp(`^${status}`));
    });

    // The offset of the refusal shows how little of the text was read.
    test.each([
      ["messages", Node, '{"next":'.repeat(200_000), "DepthLimit", 1000],
      ["a Value's arrays", Known, `{"value":${"[".repeat(1e6)}`, "DepthLimit", 200],
      ["an unknown field", Node, `{"x":${"[".repeat(1e6)}`, "DepthLimit", 200],
      ["an Any without its type", Known, `{"any":${'{"a":'.repeat(200_000)}`, "DepthLimit", 2000],
      ["elements", Node, `{"children":[${"{},".repeat(1e6)}`, "OutOfMemory", 1000],
      ["numbers", Node, `{"modes":[${"0,".repeat(1e6)}`, "OutOfMemory", 33_000],
      ["a string", Node, `{"name":"${"a".repeat(1e6)}`, "OutOfMemory", 10],
      ["bytes", Node, `{"data":"${"A".repeat(1e6)}`, "OutOfMemory", 10],
    ])("a flood of %s is refused at its start", (_, type, text, status, lastOffset) => {
      const ctx = newContext({}, status === "DepthLimit" ? 1 << 20 : 65536);
      const words = refusal(type, text, { ignoreUnknownFields: true }, ctx);
      expect(words.slice(0, status.length)).toBe(status);
      expect([ctx.error.offset < lastOffset, ctx.allocator.peak]).toEqual([true, 0]);
    });

    test("a message that was built too deep is not written", () => {
      const root = Node.create(newContext({ maxDepth: 2 }));
      root.ensureNext().ensureNext().ensureNext();
      expect(writeRefusal(root)).toBe("DepthLimit: next.next.next: nested too deeply");
    });
  });

  describe("all or nothing", () => {
    const old = '{"name":"old","next":{"hopLimit":1},"counts":{"a":1},"pickText":"p"}';
    const next = '{"name":"a longer name","children":[{"data":"AQID"},{"counts":{"b":2}}],"pickNumber":3}';

    test("reading replaces all that was there", () => {
      const node = read(Node, old);
      expect(fromJsonString(node, next)).toBe(Status.Ok);
      expect(node.equals(read(Node, next))).toBe(true);
    });

    test("text that is cut anywhere changes nothing", () => {
      const node = read(Node, old);
      for (let length = 0; length < next.length; length++) {
        expect([fromJsonString(node, next.slice(0, length)), write(node)]).toEqual([Status.Truncated, old]);
      }
    });

    test("every budget gives the new value or keeps the old, and leaks nothing", () => {
      const outcomes = new Set();
      const [before, after] = [old, next].map((text) => `{"any":{"@type":"/sample.Node",${text.slice(1)},"value":[1]}`);
      const wires = [before, after].map((text) => hexOf(read(Known, text, { types })));
      for (let budget = 0; budget < 12_000; budget += 56) {
        const ctx = newContext({}, budget);
        const known = Known.create(ctx);
        if (known.parseFrom(Buffer.from(wires[0].replaceAll(" ", ""), "hex")) !== Status.Ok) continue;
        const status = fromJsonString(known, after, { types });
        outcomes.add(status);
        expect(hexOf(known)).toBe(wires[status === Status.Ok ? 1 : 0]);
        expect([Status.OutOfMemory, status === Status.Ok ? after : before]).toContain(toJsonString(known, { types }));
        known.release();
        ctx.trim();
        expect(ctx.allocator.used).toBe(0);
      }
      expect(outcomes).toEqual(new Set([Status.OutOfMemory, Status.Ok]));
    });
  });
});
