import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { runBuf } from "../schema/buf.js";
import { UserError } from "../support/user-error.js";
import type { Finding } from "./report.js";
import type { Version } from "./version.js";

const config = JSON.stringify({ version: "v2", breaking: { use: ["WIRE"] } });

/** buf's exit code when it ran well, and found something. */
const FOUND = 100;

interface Annotation {
  readonly path?: string;
  readonly start_line?: number;
  readonly start_column?: number;
  readonly type: string;
  readonly message: string;
}

/** What `buf breaking` finds with its WIRE rules. */
export function wireChanges(current: Version, old: Version): Finding[] {
  const own = current.ownFiles;
  const foreign = current.schemas.allFiles.filter((file) => !own.includes(file)).map((file) => file.proto.name);
  return askBuf(current, old)
    .filter(({ path = "" }) => !foreign.includes(path))
    .map(({ path = current.schemas.files[0]?.proto.name ?? "", start_line = 1, start_column = 1, type, message }) => ({
      rule: type,
      ...current.locate({ file: path, line: start_line, column: start_column }),
      message,
    }));
}

function askBuf(current: Version, old: Version): Annotation[] {
  const folder = mkdtempSync(join(tmpdir(), "boundbuf-"));
  try {
    writeFileSync(join(folder, "new.binpb"), toBinary(FileDescriptorSetSchema, current.schemas.set));
    writeFileSync(join(folder, "old.binpb"), toBinary(FileDescriptorSetSchema, old.schemas.set));
    const args = ["breaking", "new.binpb", "--against", "old.binpb", "--config", config, "--error-format", "json"];
    const { status, stdout, stderr } = runBuf(args, folder);
    if (status !== 0 && status !== FOUND) throw new UserError(`buf cannot compare the schemas: ${stderr}`.trimEnd());
    const lines = stdout.toString().split("\n");
    return lines.filter((line) => line !== "").map((line) => JSON.parse(line));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
