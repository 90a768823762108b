// The recipes of docs/installing.md, with the configuration taken from that page.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { packageRoot } from "../../src/support/package.js";
import { generateIn, importing, install, node, npx, optimizations, printed, tarball, write } from "./project.js";

const page = readFileSync(join(packageRoot, "docs/installing.md"), "utf8");
const recipe = (name) => new RegExp(`^\`\`\`js\n(// ${name}\n.*?)^\`\`\``, "ms").exec(page)[1];

const tools = [
  ...["metro@0.84.6", "@react-native/metro-config@0.85.3", "@babel/runtime@7"],
  ...["jest@30.5.2", "ts-jest@29.4.15", "@types/jest@30", "typescript@5.9"],
];

/** A folder with a program for each value of `optimize`, and the parameter that its imports were generated with. */
const outputs = { bare: "import_extension=none", usual: "import_extension=js" };
let dir = "";

beforeAll(async () => {
  dir = await install("recipes", "--ignore-scripts", tarball("boundbuf-runtime"), ...tools);
  write(dir, { "package.json": "{}" });
  for (const [folder, parameter] of Object.entries(outputs)) {
    const ending = folder === "bare" ? "" : ".js";
    for (const optimize of optimizations) {
      await generateIn(
        dir,
        `${folder}/gen/${optimize}`,
        `runtime=package,reflection=true,optimize=${optimize},${parameter}`,
      );
      const main = importing(`gen/${optimize}`, "boundbuf-runtime").replace("_bb.js", `_bb${ending}`);
      write(dir, { [`${folder}/${optimize}.ts`]: main });
    }
    write(dir, { [`${folder}/main.ts`]: optimizations.map((name) => `import "./${name}";`).join("\n") });
  }
});

const printedByAll = printed.repeat(optimizations.length);

describe("Metro", () => {
  const reactNative = 'module.exports = require("@react-native/metro-config").getDefaultConfig(__dirname);';

  async function bundle(folder, config) {
    write(dir, {
      "babel.config.js": 'module.exports = { presets: ["module:@react-native/babel-preset"] };',
      "metro.config.js": config,
      // React Native itself is not installed, so the bundle goes without its start-up code.
      "headless.config.js": `const config = require("./metro.config.js");
        const serializer = { ...config.serializer, getModulesRunBeforeMainModule: () => [], getPolyfills: () => [] };
        module.exports = { ...config, serializer, cacheStores: [], maxWorkers: 1 };`,
    });
    await npx(dir, "metro", "build", `${folder}/main.ts`, "-c", "headless.config.js", "-p", "android", "-O", "out.js");
    return readFileSync(join(dir, "out.js"), "utf8");
  }

  test.each([
    ["with import_extension=none", "bare", reactNative],
    ["with the page's configuration", "usual", recipe("metro.config.js")],
  ])("makes a bundle that Hermes runs, %s", async (_, folder, config) => {
    expect(await runScript("hermes", `var console = { log: print };\n${await bundle(folder, config)}`)).toBe(
      printedByAll,
    );
  });

  test("fails as the page says without either", async () => {
    await expect(bundle("usual", reactNative)).rejects.toThrow("Unable to resolve module");
  });
});

describe("ts-jest", () => {
  const preset = 'module.exports = { preset: "ts-jest" };';

  function jest(folder, config) {
    write(dir, {
      "jest.config.js": config,
      "tsconfig.json": '{ "compilerOptions": { "strict": true, "target": "es2022", "module": "commonjs" } }',
      [`${folder}/main.test.ts`]: `test("runs", async () => {
        const log = jest.spyOn(console, "log").mockImplementation();
        await import("./main");
        expect(log.mock.calls.map((words) => words.join(" ") + "\\n").join("")).toBe(${JSON.stringify(printedByAll)});
      });`,
    });
    return node(dir, "node_modules/jest/bin/jest.js", "--json", "--cacheDirectory=.jest", `${folder}/`).then(
      JSON.parse,
    );
  }

  test.each([
    ["with import_extension=none", "bare", preset],
    ["with the page's configuration", "usual", recipe("jest.config.js")],
  ])("runs generated code %s", async (_, folder, config) => {
    expect(await jest(folder, config)).toMatchObject({ success: true, numPassedTests: 1 });
  });

  test("fails as the page says without either", async () => {
    await expect(jest("usual", preset)).rejects.toThrow("Cannot find module");
  });
});
