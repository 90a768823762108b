import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The engines that scripts/install-engines.sh provides. All but `node` are also names for `boundbuf bundle --engine`. */
export const engineNames = ["node", "quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const;

/** The engines that a machine may lack. Their programs are looked for in the folder that `BOUNDBUF_ENGINES` names. */
export const optionalEngineNames = ["mquickjs", "jerryscript", "espruino", "goja"] as const;

export type EngineName = (typeof engineNames)[number] | (typeof optionalEngineNames)[number];

export interface RunOptions {
  /** Flags for the engine's own command line, such as `--expose-gc` for Node. */
  readonly flags?: readonly string[];
  readonly timeoutMs?: number;
  /** The size of the process's own stack, which JerryScript and Espruino use for a script's calls. */
  readonly stackKiB?: number | undefined;
}

interface Launcher {
  /** Where the program may be: paths, or names to look for on PATH. */
  readonly programs: readonly string[];
  readonly args: (script: string) => string[];
  /** Files that the program needs beside the script. */
  readonly files?: Readonly<Record<string, string>>;
  /** What the script printed, where that is not simply the standard output. */
  readonly printed?: (outcome: Outcome) => string;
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

/** k6 embeds a fork of goja. Its `inspect` command runs a module's top level, and nothing else. */
const gojaHost = `globalThis.print = (...values) => console.log(values.join(" "));
(0, eval)(open("./script.js"));
export default function () {}
`;

/** The path that a program has in the folder that `BOUNDBUF_ENGINES` names, if that is set. */
function supplied(program: string): string[] {
  const folder = process.env.BOUNDBUF_ENGINES;
  return folder ? [resolve(folder, program)] : [];
}

/** A program in the folder that `BOUNDBUF_ENGINES` names, or `undefined` where it is not there. */
export function findSupplied(program: string): string | undefined {
  return supplied(program).find((path) => existsSync(path));
}

/** What to tell whoever lacks such a program. */
export function notFound(program: string): string {
  const folder = process.env.BOUNDBUF_ENGINES;
  return folder
    ? `${folder} has no program "${program}"`
    : `set BOUNDBUF_ENGINES to a folder with the program "${program}"`;
}

export const programNames = { mquickjs: "mqjs", jerryscript: "jerry", espruino: "espruino", goja: "k6" } as const;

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
  qml: {
    programs: ["/usr/lib/qt6/bin/qml", "qml6", "qml"],
    args: (script) => [join(dirname(script), "main.qml")],
    files: { "main.qml": qmlHost },
    printed: printedByQml,
  },
  mquickjs: { programs: supplied(programNames.mquickjs), args: (script) => [script] },
  jerryscript: { programs: supplied(programNames.jerryscript), args: (script) => [script] },
  espruino: { programs: supplied(programNames.espruino), args: (script) => [script], printed: printedByEspruino },
  goja: {
    programs: [...supplied(programNames.goja), join(root, ".cache/k6/bin/k6")],
    args: (script) => ["inspect", "--log-format=raw", "--log-output=stdout", join(dirname(script), "main.js")],
    files: { "main.js": gojaHost },
  },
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
  if (program === undefined) throw new Error(whyMissing(engine));
  const launcher = launchers[engine];
  // Not every engine's exit code says how the script ended, so a last line shows that it reached its end.
  const files = { ...launcher.files, "script.js": `${source}\n;print("${END}");` };
  return inFolder(files, async (folder) => {
    const args = [...(options.flags ?? []), ...launcher.args(join(folder, "script.js"))];
    const { ending, stdout, stderr } = await execute(program, args, folder, options);
    const printed = launcher.printed?.({ ending, stdout, stderr }) ?? stdout;
    const end = printed.lastIndexOf(`${END}\n`);
    if (end < 0 || (ending !== 0 && engine !== "qml")) {
      throw new Error(`The script failed on ${engine} (exit ${ending}):\n${ends(stdout)}\n${ends(stderr)}`);
    }
    return printed.slice(0, end);
  });
}

/** Compiles a script to MicroQuickJS's bytecode, runs that, and returns what it printed. */
export function runBytecode(source: string): Promise<string> {
  return inFolder({ "script.js": source }, async (folder) => {
    const program = findEngine("mquickjs")!;
    await succeed("compile the script", program, ["-o", "script.bin", "script.js"], folder);
    return succeed("run the bytecode", program, ["-b", "script.bin"], folder);
  });
}

async function succeed(task: string, program: string, args: string[], folder: string): Promise<string> {
  const { ending, stdout, stderr } = await execute(program, args, folder);
  if (ending !== 0) throw new Error(`Could not ${task} (exit ${ending}):\n${ends(stdout)}\n${ends(stderr)}`);
  return stdout;
}

/** `xs-preload main.js lib.js` has Moddable's linker preload the module "lib", and then runs the module "main". */
export const PRELOADER = "xs-preload";

/** Runs two ES modules on XS, of which the first is preloaded, and returns what they printed. */
export function runPreloaded(lib: string, main: string): Promise<string> {
  return inFolder({ "lib.js": lib, "main.js": main }, (folder) =>
    succeed("run the modules on XS", findSupplied(PRELOADER)!, ["main.js", "lib.js"], folder),
  );
}

const END = "<end>";

/** Says that an engine was not found, and how to provide it. */
export function whyMissing(engine: EngineName): string {
  const isOptional = Object.hasOwn(programNames, engine);
  const cure = isOptional
    ? notFound(programNames[engine as keyof typeof programNames])
    : "run scripts/install-engines.sh";
  return `${engine} was not found: ${cure}.`;
}

/** Writes files to a new folder, which is gone once `use` has ended. */
export async function inFolder<T>(
  files: Readonly<Record<string, string>>,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "boundbuf-engine-"));
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export interface Outcome {
  /** The exit code, or the signal that ended the process. */
  readonly ending: number | string | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program in `folder`, where Espruino keeps the file that stands for its flash. */
export function execute(program: string, args: string[], folder: string, options: RunOptions = {}): Promise<Outcome> {
  const { timeoutMs: timeout = 120_000, stackKiB } = options;
  const env = {
    ...process.env,
    NODE_PATH: join(root, "node_modules"),
    K6_NO_USAGE_REPORT: "true",
    K6_AUTO_EXTENSION_RESOLUTION: "false",
    LC_ALL: "C.UTF-8",
    QT_QPA_PLATFORM: "offscreen",
    QT_FORCE_STDERR_LOGGING: "1",
    QT_LOGGING_RULES: "qml.debug=true;js.debug=true",
    QT_MESSAGE_PATTERN: qmlPattern,
    QML_DISABLE_DISK_CACHE: "1",
  };
  const limited = stackKiB === undefined ? [] : ["sh", "-c", `ulimit -s ${stackKiB} && exec "$@"`, "sh"];
  const [command, ...rest] = [...limited, program, ...args];
  // The standard input stays open, since Espruino takes its end for keystrokes.
  const child = spawn(command!, rest, { cwd: folder, env, timeout });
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

function printedByQml({ stderr }: Outcome): string {
  return Array.from(stderr.matchAll(/<print>(.*?)<\/print>/gs), (match) => `${match[1]}\n`).join("");
}

/** Espruino greets with a banner, ends its lines as a terminal does, and closes with a prompt. */
export function printedByEspruino({ stdout }: Outcome): string {
  return stdout.replaceAll("\r\n", "\n").replace(/^.*? \(c\) .*?\n\n(Espruino is Open Source.*?\n\n)?|(?<=\n)>$/gs, "");
}

/** Engines quote the failing line, which in a minified script is all of it. */
function ends(text: string): string {
  return text.length > 3000 ? `${text.slice(0, 1000)}\n...\n${text.slice(-2000)}` : text;
}
