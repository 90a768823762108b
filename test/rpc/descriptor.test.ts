import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Empty } from "boundbuf/wkt";
import ts from "typescript";
import { describe, expect, it, onTestFinished } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { exported } from "../support/exported.js";
import { codecs, generate, generateAndLoad, type Output } from "../support/generate.js";

/** Writes the output and a program beside it, and gives the program's path. */
function project(output: Output, program: string): string {
  const dir = mkdtempSync(join(packageRoot, ".cache/service-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  writeFiles(dir, output.files);
  writeFileSync(join(dir, "main.ts"), program);
  return join(dir, "main.ts");
}

describe.each(codecs)("%s", (codec) => {
  it("describes all four kinds of method", async () => {
    const { Lab, Ask, Answer } = await generateAndLoad("test/rpc/lab.proto", codec);
    const method = (name: string, kind: string) => ({ path: `/lab.Lab/${name}`, kind, input: Ask, output: Answer });
    expect(Lab).toEqual({
      typeName: "lab.Lab",
      methods: {
        get: method("Get", "unary"),
        watch: method("Watch", "server_streaming"),
        sum: method("Sum", "client_streaming"),
        echo: method("Echo", "bidi_streaming"),
      },
    });
  });

  it("adds nothing to a bundle that does not use the service", async () => {
    const { dir } = await generate("test/rpc/lab.proto", codec);
    expect(await exported("Lab", dir, "lab_bb.js")).toMatch(/lab\.Lab/);
    expect(await exported("Ask", dir, "lab_bb.js")).not.toMatch(/lab\.Lab|padding|rpc/);
  });
});

it("gives way to other names, and takes types from other files", async () => {
  const loaded = await generateAndLoad({
    "types.proto": 'syntax = "proto3"; package types; message Thing {}',
    "odd.proto": `syntax = "proto3";
      import "google/protobuf/empty.proto";
      import "types.proto";
      message Method { message Inner {} }
      service Method_Inner {}
      service Thing { rpc Get(types.Thing) returns (Method); }
      service class {
        rpc ToString(google.protobuf.Empty) returns (Method.Inner);
        rpc GetIt(Method) returns (Method);
        rpc get_it(Method) returns (Method);
        rpc delete(Method) returns (Method);
      }`,
  });
  expect(loaded.Method_Inner$).toEqual({ typeName: "Method_Inner", methods: {} });
  expect(Object.keys(loaded.class$.methods)).toEqual(["toString$", "getIt", "getIt$", "delete"]);
  expect(loaded.class$.methods.toString$).toMatchObject({ path: "/class/ToString", input: Empty });
});

it("types the clients and the handlers by the descriptor, and fits grpc-js's own types", async () => {
  const program = `
    import * as grpc from "@grpc/grpc-js";
    import type { Context } from "boundbuf";
    import { Router } from "boundbuf/framing";
    import { addGrpcJsService, Code, fetchTransport, GrpcJsClient, GrpcWebClient } from "boundbuf/rpc";
    import { Answer, Ask, Lab } from "./lab_bb.js";

    export async function use(ctx: Context, channel: grpc.Client, ask: Ask, answer: Answer, signal: AbortSignal) {
      const web = new GrpcWebClient("", { transport: fetchTransport({ fetch }) });
      const client = new GrpcJsClient(grpc, channel);
      for await (const each of web.call(Lab.methods.watch, ask, answer, { signal })) each.index satisfies number;
      client.call(Lab.methods.get, ask, answer, { onMessage: (each) => each.index });
      client.open(Lab.methods.echo, answer).send(ask);
      new Router(ctx).on(Answer, (each) => each.index, 1);
      // @ts-expect-error: the wrong request
      web.call(Lab.methods.get, answer, answer);
      // @ts-expect-error: gRPC-Web cannot stream requests
      web.call(Lab.methods.sum, ask, answer);
      // @ts-expect-error: the wrong request
      client.open(Lab.methods.sum, answer).send(Answer.create(ctx));
      addGrpcJsService(grpc, new grpc.Server(), Lab, ctx, {
        get: (request, response) => (request.count > 9 ? { code: Code.OutOfRange } : response.setIndex(1)),
        async echo(requests, response, call) {
          for await (const request of requests) if (request.count > 0) await call.send(response);
        },
        // @ts-expect-error: a single response is not sent by hand
        sum: (_requests, response, call) => void call.send(response),
      });
      new Router(ctx).on(Ask, (each) => each.count, 2);
    }`;
  const entry = project(await generate("test/rpc/lab.proto"), program);
  const { config } = ts.readConfigFile(join(packageRoot, "tsconfig.json"), ts.sys.readFile);
  const compiler = ts.createProgram([entry], ts.parseJsonConfigFileContent(config, ts.sys, packageRoot).options);
  const problems = [entry, join(entry, "../lab_bb.ts")].flatMap((name) =>
    compiler.getSemanticDiagnostics(compiler.getSourceFile(name)),
  );
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
