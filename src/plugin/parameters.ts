import { statSync } from "node:fs";
import { posix } from "node:path";
import type { Problems } from "../support/problems.js";

export type Target = "ts" | "js" | "dts";

export interface Parameters {
  targets: readonly Target[];
  importExtension: "js" | "ts" | "none";
  commonJs: boolean;
  tsNocheck: boolean;
  elidePluginVersion: boolean;
  keepEmptyFiles: boolean;
  bootstrapWkt: boolean;
  /** Each is `<pattern>:<target>`, as protoplugin reads it. */
  rewriteImports: string[];
  mapImports: string[];
  emitRuntime: boolean;
  runtimePackage: "boundbuf" | "boundbuf-runtime";
  /** Where the runtime is, from the output folder. Without it, the runtime is the package. */
  runtimeFolder?: string;
  includePrefix?: string;
  namespace?: readonly string[];
  optimize?: "speed" | "size" | "memory";
  reflection: boolean;
  optionsPath: string[];
  optionsFile?: string;
  nanopbSettings: string[];
  pointerBounds: boolean;
  defaultMaxBytes?: number;
  defaultMaxCount?: number;
  requireBounds: boolean;
  formatter?: string;
  formatterConfig?: string;
  /** The parameters as written, less those that hold paths of the machine, for each file's header. */
  shown: string[];
}

interface Rule {
  /** The valid values, for people. */
  readonly form: string;
  /** What the value sets, or undefined if it is not valid. A parameter that sets a list of `lists` may repeat. */
  read(value: string): Partial<Parameters> | undefined;
  readonly hidden?: true;
}

const lists = ["rewriteImports", "mapImports", "optionsPath", "nanopbSettings"];
const maxBound = 0x7fffffff;

const namespaceRule: Rule = {
  form: "<a.b or a::b>",
  read(value) {
    const namespace = value.split(/\.|::/);
    return namespace.every((part) => /^[A-Za-z_]\w*$/.test(part)) ? { namespace } : undefined;
  },
};

const rules: Readonly<Record<string, Rule>> = {
  target: {
    form: "ts|js|dts, or several joined by +",
    read(value) {
      const targets = [...new Set(value.split("+"))].sort();
      return targets.every((t) => t === "ts" || t === "js" || t === "dts") ? { targets } : undefined;
    },
  },
  import_extension: {
    form: "js|ts|none",
    read(value) {
      const importExtension = value.replace(/^\.(?=[jt]s$)/, "") || "none";
      const isValid = importExtension === "js" || importExtension === "ts" || importExtension === "none";
      return isValid ? { importExtension } : undefined;
    },
  },
  js_import_style: choice({ module: { commonJs: false }, legacy_commonjs: { commonJs: true } }),
  runtime: {
    form: "omit|package|emit|emit:<dir>",
    read(value) {
      if (value === "omit") return { emitRuntime: false, runtimePackage: "boundbuf" };
      if (value === "package") return { emitRuntime: false, runtimePackage: "boundbuf-runtime" };
      if (value === "emit") return { emitRuntime: true };
      const runtimeFolder = value.startsWith("emit:") ? relativeFolder(value.slice("emit:".length)) : undefined;
      return runtimeFolder === undefined ? undefined : { emitRuntime: true, runtimeFolder };
    },
  },
  runtime_prefix: {
    form: "<dir, from the output folder>",
    read(value) {
      const runtimeFolder = relativeFolder(value);
      return runtimeFolder === undefined ? undefined : { runtimeFolder };
    },
  },
  include_prefix: {
    form: "<package or path>",
    read: (value) => (/^[^\\\p{Cc}]+$/u.test(value) ? { includePrefix: value.replace(/\/+$/, "") } : undefined),
  },
  namespace_prefix: namespaceRule,
  namespace: namespaceRule,
  optimize: choice({ speed: { optimize: "speed" }, size: { optimize: "size" }, memory: { optimize: "memory" } }),
  reflection: flag("reflection"),
  options_path: {
    form: "<dir that exists>",
    read: (value) => (kindOf(value) === "folder" ? { optionsPath: [value] } : undefined),
    hidden: true,
  },
  options_file: {
    form: "<file, with at most one %s for the schema's name>",
    read: (value) =>
      /^(?:[^%\0]|%%)*(?:%s)?(?:[^%\0]|%%)*$/.test(value) && value !== "" ? { optionsFile: value } : undefined,
    hidden: true,
  },
  nanopb_setting: {
    form: "<option:value>",
    read: (value) => (/^\w+\s*[:=]/.test(value) ? { nanopbSettings: [value] } : undefined),
  },
  pointer_bounds: flag("pointerBounds"),
  default_max_bytes: bound("defaultMaxBytes"),
  default_max_count: bound("defaultMaxCount"),
  require_bounds: flag("requireBounds"),
  formatter: { form: "<command>", read: (value) => (value === "" ? undefined : { formatter: value }), hidden: true },
  formatter_config: {
    form: "<path that exists>",
    read: (value) => (kindOf(value) === undefined ? undefined : { formatterConfig: value }),
    hidden: true,
  },
  rewrite_imports: { ...mapping("rewriteImports"), hidden: true },
  map_imports: mapping("mapImports"),
  keep_empty_files: flag("keepEmptyFiles"),
  ts_nocheck: flag("tsNocheck"),
  elide_plugin_version: flag("elidePluginVersion"),
  bootstrap_wkt: flag("bootstrapWkt"),
};

export const validParameters: string = Object.entries(rules)
  .map(([key, rule]) => `  ${key}=${rule.form}`)
  .join("\n");

/** Reads `key=value,key=value`. A bad parameter is reported and left at its default, so that the run can go on. */
export function parseParameters(text: string, problems: Problems): Parameters {
  const parameters = defaults();
  const faults: string[] = [];
  const setBy = new Map<string, string>();

  for (const written of text.split(",").map((part) => part.trim())) {
    if (written === "") continue;
    const [key = "", value = ""] = written.split(/=(.*)/s).map((part) => part.trim());
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    const settings = rule?.read(value);
    if (rule === undefined) faults.push(`unknown parameter "${written}"`);
    else if (settings === undefined) faults.push(`invalid parameter "${written}": write ${key}=${rule.form}`);
    else {
      apply(written, settings);
      if (!rule.hidden) parameters.shown.push(written);
    }
  }
  if (parameters.emitRuntime) parameters.runtimeFolder ??= "boundbuf/runtime";
  faults.push(...conflicts(parameters));

  const last = faults.pop();
  for (const fault of faults) problems.error(undefined, fault);
  if (last !== undefined) problems.error(undefined, `${last}\nThe valid parameters are:\n${validParameters}`);
  return parameters;

  function apply(written: string, settings: Partial<Parameters>): void {
    for (const [name, value] of Object.entries(settings)) {
      const old = parameters[name as keyof Parameters];
      if (lists.includes(name)) (old as string[]).push(...(value as string[]));
      else if (setBy.has(name) && String(old) !== String(value)) {
        faults.push(`conflicting parameters "${setBy.get(name)}" and "${written}": keep one`);
      } else {
        Object.assign(parameters, { [name]: value });
        setBy.set(name, written);
      }
    }
  }
}

function defaults(): Parameters {
  return {
    targets: ["ts"],
    importExtension: "js",
    commonJs: false,
    tsNocheck: false,
    elidePluginVersion: false,
    keepEmptyFiles: false,
    bootstrapWkt: false,
    rewriteImports: [],
    mapImports: [],
    emitRuntime: false,
    runtimePackage: "boundbuf",
    reflection: false,
    optionsPath: [],
    nanopbSettings: [],
    pointerBounds: false,
    requireBounds: false,
    shown: [],
  };
}

function* conflicts(parameters: Parameters): Iterable<string> {
  if (parameters.emitRuntime && parameters.runtimeFolder?.split("/")[0] === "..") {
    yield `runtime=emit cannot write to "${parameters.runtimeFolder}": name a folder inside the output folder`;
  }
  if (parameters.runtimePackage !== "boundbuf" && !parameters.emitRuntime && parameters.runtimeFolder !== undefined) {
    yield "runtime=package and runtime_prefix both say where the runtime is: keep one";
  }
  if (parameters.formatterConfig !== undefined && parameters.formatter === undefined) {
    yield "formatter_config needs a formatter: add formatter=<command>";
  }
  if (parameters.importExtension === "ts" && !parameters.targets.includes("ts")) {
    yield "import_extension=ts conflicts with a target that has no .ts files: add ts to target, or use import_extension=js";
  }
}

function choice(settings: Readonly<Record<string, Partial<Parameters>>>): Rule {
  return {
    form: Object.keys(settings).join("|"),
    read: (value) => (Object.hasOwn(settings, value) ? settings[value] : undefined),
  };
}

function flag(name: keyof Parameters): Rule {
  const [on, off] = [{ [name]: true }, { [name]: false }];
  return { ...choice({ true: on, 1: on, "": on, false: off, 0: off }), form: "true|false" };
}

function bound(name: keyof Parameters): Rule {
  return {
    form: `<1 to ${maxBound}>`,
    read: (value) => (/^\d+$/.test(value) && +value >= 1 && +value <= maxBound ? { [name]: +value } : undefined),
  };
}

function mapping(name: keyof Parameters): Rule {
  return { form: "<pattern>:<target>", read: (value) => (/^[^:]+:./.test(value) ? { [name]: [value] } : undefined) };
}

function relativeFolder(value: string): string | undefined {
  const path = value.replaceAll("\\", "/");
  return path === "" || /^\/|[:\p{Cc}]/u.test(path) ? undefined : posix.normalize(path).replace(/\/$/, "");
}

function kindOf(path: string): "folder" | "file" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}
