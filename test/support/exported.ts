import { build } from "esbuild";

/** What an ordinary bundler keeps of generated code for one export, without the runtime and without comments. */
export async function exported(name: string, dir: string, file: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${name} } from "./${file}";`, resolveDir: dir },
    bundle: true,
    write: false,
    format: "esm",
    minifyWhitespace: true,
    external: ["boundbuf"],
    tsconfigRaw: { compilerOptions: { target: "es2022" } },
  });
  return outputFiles[0]!.text;
}
