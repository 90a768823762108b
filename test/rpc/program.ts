// Runs in QML, in Chromium and on bare engines: makes a row of calls with callbacks, and reports how each went.
import { Context, HeapAllocator } from "boundbuf";
import { codeName, GrpcWebClient, type GrpcWebOptions } from "boundbuf/rpc";
import { Answer, Ask, Lab } from "./lab_bb.js";

export { fetchTransport, xhrTransport } from "boundbuf/rpc";

export interface Step {
  method: "get" | "watch";
  script?: string;
  count?: number;
  path?: string;
  timeoutMs?: number;
  cancelOn?: "headers" | "message";
}

export function run(url: string, options: GrpcWebOptions, steps: Step[], report: (lines: string[]) => void) {
  const ctx = new Context(new HeapAllocator(4096));
  const request = Ask.create(ctx);
  const response = Answer.create(ctx);
  const lines: string[] = [];

  function next() {
    if (lines.length === steps.length) return report(lines);
    const step = steps[lines.length];
    let messages = 0;
    let sum = 0;
    request.setScript(step.script ?? "");
    request.setCount(step.count ?? 0);
    const call = new GrpcWebClient(url + (step.path ?? ""), options).call(Lab.methods[step.method], request, response, {
      metadata: { "x-user": "ada" },
      timeoutMs: step.timeoutMs,
      onHeaders() {
        if (step.cancelOn === "headers") call.cancel();
      },
      onMessage({ index, padding }) {
        messages++;
        sum += index;
        for (let i = 0; i < padding.length; i++) sum += padding.at(i);
        if (step.cancelOn === "message") call.cancel();
      },
      onEnd({ code, details, headers, trailers }) {
        const why = trailers["x-why"] === undefined ? "" : ` ${trailers["x-why"]}: ${details}`;
        lines.push(`${codeName(code)} ${messages} ${sum} ${headers["x-user"] ?? "-"}${why}`);
        next();
      },
    });
  }
  next();
}
