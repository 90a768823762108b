import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { inScratchFolder } from "../support/descriptors.js";

const checkout = process.env.BOUNDBUF_NANOPB && resolve(process.env.BOUNDBUF_NANOPB);

/** The nanopb to compare with: the checkout that BOUNDBUF_NANOPB names, or else Debian's. */
export const nanopb = checkout
  ? {
      generator: join(checkout, "generator/nanopb_generator.py"),
      proto: join(checkout, "generator/proto/nanopb.proto"),
      compilerArgs: [
        `-I${checkout}`,
        "-DPB_ENABLE_MALLOC",
        ...["common", "decode", "encode"].map((name) => join(checkout, `pb_${name}.c`)),
      ],
      hasPointers: true,
    }
  : {
      generator: "/usr/bin/nanopb_generator.py",
      proto: "/usr/lib/python3/dist-packages/proto/nanopb.proto",
      compilerArgs: ["-lprotobuf-nanopb"],
      // Debian builds the library without malloc.
      hasPointers: false,
    };

if (!existsSync(nanopb.generator))
  throw new Error(`${nanopb.generator} is missing. Run scripts/install-interop.sh, or correct BOUNDBUF_NANOPB.`);

/** Runs nanopb's generator once for each of `runs`. nanopb-bounds.py describes a run and its answer. */
export function runNanopb(set, runs) {
  return inScratchFolder((scratch) => {
    writeFileSync(join(scratch, "set.binpb"), toBinary(FileDescriptorSetSchema, set));
    const script = fileURLToPath(new URL("nanopb-bounds.py", import.meta.url));
    const run = spawnSync("/usr/bin/python3", ["-B", script, nanopb.generator], {
      cwd: scratch,
      // A checkout compiles its nanopb.proto, which needs the protoc that matches Debian's Python.
      env: { ...process.env, PATH: `/usr/bin:${process.env.PATH}`, NANOPB_PB2_TEMP_DIR: scratch },
      input: JSON.stringify({ set: "set.binpb", runs }),
      encoding: "utf8",
      maxBuffer: Number.POSITIVE_INFINITY,
    });
    if (run.status !== 0) throw new Error(`nanopb's generator failed.\n${run.error ?? run.stderr}`);
    return JSON.parse(run.stdout);
  });
}

/** For a whole project, by full name: the `layouts` of fields, and the `sizes` of the messages that nanopb can size. */
export function askNanopb(set, root, more = {}) {
  const files = set.file.map((file) => file.name).filter((name) => !name.startsWith("google/"));
  const [answer] = runNanopb(set, [{ args: ["-I", root], files, sizes: true, ...more }]);
  if (answer.error) throw new Error(`nanopb's generator failed: ${answer.error}`);
  return answer;
}
