import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { inScratchFolder } from "../support/descriptors.js";

/** From nanopb's own generator, by full name: the `layouts` of fields, and the `sizes` of the messages that it can size. */
export function askNanopb(set, root) {
  return inScratchFolder((scratch) => {
    writeFileSync(join(scratch, "set.binpb"), toBinary(FileDescriptorSetSchema, set));
    const script = fileURLToPath(new URL("nanopb-bounds.py", import.meta.url));
    const run = spawnSync("/usr/bin/python3", ["-B", script, "set.binpb", root], { cwd: scratch, encoding: "utf8" });
    if (run.status !== 0) throw new Error(`This test needs Debian's nanopb package.\n${run.error ?? run.stderr}`);
    return JSON.parse(run.stdout);
  });
}
