import { type Block, HeapAllocator } from "boundbuf";
import { codecs, generate } from "../support/generate.js";

export const schemaPaths = ["test/runtime/open.proto", "test/runtime/closed.proto"];

export const outputs = await Promise.all(codecs.map((codec) => generate(schemaPaths, codec)));

/** For `describe.each`: each codec's name, with the classes that it gives for the test schemas. */
export const builds = await Promise.all(outputs.map(async (output, i) => [codecs[i]!, await output.load()] as const));

/** A test message's descriptor, for protobuf-es. */
export function descOf(name: string) {
  return outputs[0]!.schemas.files.flatMap((file) => file.messages).find((message) => message.name === name)!;
}

/** Refuses the requests for memory that `refuses` picks, by their number from 1, once it is armed. */
export class RefusingAllocator extends HeapAllocator {
  requests = 0;
  refused = false;
  private refuses = (_request: number) => false;

  arm(refuses: (request: number) => boolean) {
    this.requests = 0;
    this.refused = false;
    this.refuses = refuses;
  }

  override charge(bytes: number) {
    return (bytes <= 0 || this.grants()) && super.charge(bytes);
  }

  override place(block: Block, size: number) {
    return (size <= block.size || this.grants()) && super.place(block, size);
  }

  private grants() {
    const refusal = this.refuses(++this.requests);
    this.refused ||= refusal;
    return !refusal;
  }
}
