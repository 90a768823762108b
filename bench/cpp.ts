import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, cacheFolder, hash, hashFiles, ROOT } from "./cache.js";
import { checksum } from "./checksum.js";
import type { Outcome } from "./guest/contract.js";
import { run } from "./tools.js";
import type { Workload } from "./workloads/index.js";

export interface CppLibrary {
  version: string;
  /** The protoc that came with the library: generated C++ works with its own release alone. */
  protoc: string;
  flags: string[];
}

/** Google's C++ library, where it is installed along with its protoc, a compiler and pkg-config. */
export function findCpp(): CppLibrary | undefined {
  const ask = (...args: string[]): string => run("pkg-config", [...args, "protobuf"]).trim();
  try {
    const protoc = join(ask("--variable=prefix"), "bin/protoc");
    run(protoc, ["--version"]);
    run("c++", ["--version"]);
    return { version: ask("--modversion"), protoc, flags: ask("--cflags", "--libs").split(/\s+/) };
  } catch {
    return undefined;
  }
}

/** Compiles limit.cc for the workload, and returns a function that runs it once. */
export async function buildCpp(cpp: CppLibrary, workload: Workload): Promise<() => Outcome> {
  const { schema, samples } = workload;
  const compile = (...args: string[]): string => run("c++", ["-std=c++17", "-O2", "-DNDEBUG", ...args, ...cpp.flags]);
  const source = join(ROOT, "bench/limit.cc");
  const mainKey = hash(cpp.version, hashFiles(source));
  const main = await cached("cpp/main", mainKey, (into) => compile("-c", source, "-o", join(into, "limit.o")));
  const folder = await cached(`cpp/${schema.name}`, hash(mainKey, schema.key), (into) => {
    // limit.cc finds the type by its name, which the lite runtime cannot do.
    const text = readFileSync(join(schema.folder, `${schema.name}.proto`), "utf8");
    writeFileSync(join(into, `${schema.name}.proto`), text.replace("LITE_RUNTIME", "SPEED"));
    run(cpp.protoc, [`-I${into}`, `--cpp_out=${into}`, `${schema.name}.proto`]);
    compile(join(main, "limit.o"), join(into, `${schema.name}.pb.cc`), "-o", join(into, "limit"));
  });

  const files = samples.map(({ bytes }, index) => {
    const file = join(cacheFolder("cpp/samples"), `${workload.name}-${index}`);
    writeFileSync(file, bytes);
    return file;
  });
  return () => {
    const values = JSON.parse(run(join(folder, "limit"), [samples[0]!.type.typeName, ...files]));
    const written = samples.map(({ type }, index) => ({ type, bytes: readFileSync(`${files[index]}.out`) }));
    const { digest } = checksum(workload, written);
    return { values, digests: { decode: digest, encode: digest } };
  };
}
