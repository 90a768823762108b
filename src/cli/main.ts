#!/usr/bin/env node
import { packageVersion } from "../support/package.js";
import { describeUserError, UsageError } from "../support/user-error.js";
import type { Command } from "./command.js";

interface Entry {
  readonly name: string;
  readonly summary: string;
  /** Lazy, so that no command pays for another's dependencies. */
  load(): Promise<{ command: Command }>;
}

const commands: readonly Entry[] = [
  { name: "generate", summary: "turn .proto files into TypeScript", load: () => import("./generate.js") },
  { name: "check", summary: "show and limit each message's largest size", load: () => import("./check.js") },
  { name: "decode", summary: "print a payload as JSON", load: () => import("./decode.js") },
  { name: "encode", summary: "turn JSON into a payload", load: () => import("./encode.js") },
  { name: "bundle", summary: "make one small script for a small engine", load: () => import("./bundle.js") },
];

const help = `Usage: boundbuf <command> [options]

Commands:
${commands.map(({ name, summary }) => `  ${name.padEnd(15)}${summary}`).join("\n")}

Options:
  -h, --help     show this text, or a command's own
  -v, --version  show the version`;

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(help);
    return 2;
  }
  if (name === "-v" || name === "--version") return print(packageVersion);
  if (name === "help" || isHelpFlag(name)) return args[0] === undefined ? print(help) : main([args[0], "--help"]);

  const entry = commands.find((command) => command.name === name);
  if (entry === undefined) {
    console.error(`boundbuf: unknown command "${name}". The commands are: ${commands.map((c) => c.name).join(", ")}.`);
    return 2;
  }
  const { command } = await entry.load();
  if (args.some(isHelpFlag)) return print(command.help.trimEnd());
  try {
    return await command.run(args);
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`boundbuf ${name}: ${error.message}\nSee "boundbuf ${name} --help".`);
      return 2;
    }
    const message = describeUserError(error);
    if (message === undefined) throw error;
    console.error(message);
    return 1;
  }
}

function isHelpFlag(argument: string): boolean {
  return argument === "-h" || argument === "--help";
}

function print(text: string): number {
  console.log(text);
  return 0;
}

// A reader that stops early, such as `head`, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});
process.exitCode = await main(process.argv.slice(2));
