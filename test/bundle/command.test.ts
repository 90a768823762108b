import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { command } from "../../src/cli/bundle.js";
import { UsageError } from "../../src/support/user-error.js";
import { inProject, load } from "./project.js";

const files = { "main.ts": 'export const text: string = "é";' };

function run(folder: string, out: string, ...flags: string[]) {
  return command.run([join(folder, "main.ts"), "--engine", "mujs", "--out", join(folder, out), ...flags]);
}

afterEach(() => vi.restoreAllMocks());

test("writes the script and prints its size, which --max-size allows to the byte", () =>
  inProject(files, async (folder) => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    expect(await run(folder, "new/out.js")).toBe(0);
    const script = readFileSync(join(folder, "new/out.js"));
    expect(load({ code: script.toString() }).text).toBe("é");
    expect(log.mock.calls[0]![0]).toContain(`out.js: ${script.length} bytes`);

    expect(await run(folder, "fits.js", "--max-size", `${script.length}`)).toBe(0);
    const over = run(folder, "over.js", "--max-size", `${script.length - 1}`);
    await expect(over).rejects.toThrow(/1 over --max-size.*\n +\d+ {2}\S*main\.ts/s);
    expect(existsSync(join(folder, "over.js"))).toBe(false);
  }));

test("does not write over a folder or a source", () =>
  inProject(files, async (folder) => {
    await expect(run(folder, ".")).rejects.toThrow("Give --out a file");
    await expect(run(folder, "main.ts")).rejects.toThrow("this is an input of the command");
    expect(readFileSync(join(folder, "main.ts"), "utf8")).toBe(files["main.ts"]);
  }));

test.each([
  ["--engine es5 --out o.js", "name one entry file"],
  ["a.ts --out o.js", "es5, quickjs, hermes, xs, duktape, njs, mujs, qml"],
  ["a.ts --engine v8 --out o.js", 'unknown engine "v8"'],
  ["a.proto --engine es5 --out o.js", "a .ts or .js file"],
  ["a.ts --engine es5 --out o.js --max-depth 1001", "from 0 to 1000"],
  ["a.ts --engine es5", "--out <file>"],
  ["a.ts --engine es5 --out o.js --max-size 40k", "digits alone"],
])("refuses %s", async (args, message) => {
  const result = command.run(args.split(" "));
  await expect(result).rejects.toThrow(UsageError);
  await expect(result).rejects.toThrow(message);
});
