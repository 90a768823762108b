import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The engines that a script can be run on. All but `node` are also names for `boundbuf bundle --engine`. */
export const engineNames = ["node", "quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const;
export type EngineName = (typeof engineNames)[number];

export interface RunOptions {
  /** Flags for the engine's own command line, such as `--expose-gc` for Node. */
  readonly flags?: readonly string[];
  readonly timeoutMs?: number;
}

interface Launcher {
  /** Where the program may be: paths, or names to look for on PATH. */
  readonly programs: readonly string[];
  readonly args: (script: string) => string[];
}

const root = fileURLToPath(new URL("..", import.meta.url));
const hermesFolder = process.platform === "darwin" ? "osx-bin" : "linux64-bin";

const nodeHost = `
  globalThis.print = console.log;
  require("node:vm").runInThisContext(require("node:fs").readFileSync(process.argv[1], "utf8"), process.argv[1]);`;

const quickJsHost = `
  require("quickjs-emscripten").getQuickJS().then((quickJs) => {
    const vm = quickJs.newContext();
    vm.setProp(vm.global, "print", vm.newFunction("print", (...args) => console.log(args.map((a) => vm.getString(a)).join(" "))));
    vm.unwrapResult(vm.evalCode(require("node:fs").readFileSync(process.argv[1], "utf8"), "script.js", { type: "global" }));
  });`;

const qmlHost = `import QtQml
import "script.js" as Script
QtObject { Component.onCompleted: Qt.quit() }
`;
/** QML prints to stderr, among Qt's own messages. These marks tell the two apart. */
const qmlPattern = "%{if-debug}<print>%{endif}%{message}%{if-debug}</print>%{endif}";

const launchers: Record<EngineName, Launcher> = {
  node: { programs: [process.execPath], args: (script) => ["-e", nodeHost, script] },
  quickjs: { programs: [process.execPath], args: (script) => ["-e", quickJsHost, script] },
  hermes: {
    programs: [join(root, "node_modules/hermes-engine-cli", hermesFolder, "hermes")],
    args: (script) => ["-O", "-w", script],
  },
  xs: { programs: [join(root, ".cache/xs/xsnap"), "xsnap"], args: (script) => [script] },
  duktape: { programs: ["duk"], args: (script) => [script] },
  njs: { programs: ["njs"], args: (script) => [script] },
  mujs: { programs: ["mujs"], args: (script) => [script] },
  qml: { programs: ["/usr/lib/qt6/bin/qml", "qml6", "qml"], args: (script) => [join(dirname(script), "main.qml")] },
};

/** The program that runs scripts on `engine`, or `undefined` where it is not installed. */
export function findEngine(engine: EngineName): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return launchers[engine].programs
    .flatMap((program) => (dirname(program) === "." ? folders.map((folder) => join(folder, program)) : [program]))
    .find((path) => existsSync(path));
}

/**
 * Runs a flat script in a new process of `engine`, and returns what it printed with the global `print`.
 * Rejects if the engine is not installed, or if the script throws or runs out of time.
 */
export async function runScript(engine: EngineName, source: string, options: RunOptions = {}): Promise<string> {
  const program = findEngine(engine);
  if (program === undefined) throw new Error(`${engine} is not installed. Run scripts/install-engines.sh.`);
  const folder = await mkdtemp(join(tmpdir(), "boundbuf-engine-"));
  try {
    const script = join(folder, "script.js");
    // QML's exit code says nothing about the script, so a last line shows that it reached its end.
    await writeFile(script, engine === "qml" ? `${source}\n;print("<end>");` : source);
    if (engine === "qml") await writeFile(join(folder, "main.qml"), qmlHost);
    const args = [...(options.flags ?? []), ...launchers[engine].args(script)];
    const { ending, stdout, stderr } = await execute(program, args, options.timeoutMs ?? 120_000);
    const printed = engine === "qml" ? printedByQml(stderr) : ending === 0 ? stdout : undefined;
    if (printed === undefined) {
      throw new Error(`The script failed on ${engine} (exit ${ending}):\n${ends(stdout)}\n${ends(stderr)}`);
    }
    return printed;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

interface Outcome {
  /** The exit code, or the signal that ended the process. */
  readonly ending: number | string | null;
  readonly stdout: string;
  readonly stderr: string;
}

function execute(program: string, args: string[], timeout: number): Promise<Outcome> {
  const env = {
    ...process.env,
    LC_ALL: "C.UTF-8",
    QT_QPA_PLATFORM: "offscreen",
    QT_FORCE_STDERR_LOGGING: "1",
    QT_LOGGING_RULES: "qml.debug=true;js.debug=true",
    QT_MESSAGE_PATTERN: qmlPattern,
    QML_DISABLE_DISK_CACHE: "1",
  };
  const child = spawn(program, args, { cwd: root, env, timeout, stdio: ["ignore", "pipe", "pipe"] });
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) =>
      resolve({ ending: code ?? signal, stdout: decode(stdout), stderr: decode(stderr) }),
    );
  });
}

/** Decodes UTF-8, and also the surrogate pairs that Duktape and MuJS print as three bytes a half. */
function decode(chunks: Buffer[]): string {
  const half = (bytes: string): string =>
    String.fromCharCode(0xd000 | ((bytes.charCodeAt(1) & 63) << 6) | (bytes.charCodeAt(2) & 63));
  return Buffer.concat(chunks)
    .toString("latin1")
    .split(/(\xed[\xa0-\xbf][\x80-\xbf])/)
    .map((part, index) => (index % 2 === 1 ? half(part) : Buffer.from(part, "latin1").toString()))
    .join("");
}

function printedByQml(stderr: string): string | undefined {
  const lines = Array.from(stderr.matchAll(/<print>(.*?)<\/print>/gs), (match) => `${match[1]}\n`);
  return lines.pop() === "<end>\n" ? lines.join("") : undefined;
}

/** Engines quote the failing line, which in a minified script is all of it. */
function ends(text: string): string {
  return text.length > 3000 ? `${text.slice(0, 1000)}\n...\n${text.slice(-2000)}` : text;
}
