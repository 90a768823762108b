import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import { OptionReader } from "../schema/custom-options.js";
import { fileOf, messagesIn } from "../schema/source.js";
import type { Problems } from "../support/problems.js";
import { type Declaration, readDeclarations } from "./declarations.js";
import { evaluate } from "./evaluator.js";
import { at, Fault, showPlace } from "./fault.js";
import { Names } from "./names.js";
import { type Expression, parse } from "./parser.js";
import type { Constant, Constants, Kind, Site, Value } from "./types.js";
import { conversion } from "./values.js";

const MAX_CHAIN = 32;

/** Evaluates every constant of a request. One that has a fault is reported and left out, as are those that use it. */
export function resolveConstants(files: readonly DescFile[], problems: Problems): Constants {
  return new Resolver(files, problems);
}

/** An expression with its names resolved. */
interface Linked {
  readonly site: Site;
  readonly source: string;
  readonly expression: Expression;
  /** By name as written, with the place of the first use. */
  readonly uses: ReadonlyMap<string, Use>;
}

interface Use {
  readonly constant: Declaration;
  readonly offset: number;
}

interface Settled {
  readonly value: Value;
  /** The number of constants in the longest chain that starts with this one. */
  readonly chain: number;
}

class Resolver implements Constants {
  readonly #problems: Problems;
  readonly #reader: OptionReader;
  readonly #names = new Names();
  readonly #declarations = new Map<DescFile | DescMessage, Declaration[]>();
  /** Has an entry for each constant that was reached; it stays `undefined` for one that has no value. */
  readonly #settled = new Map<Declaration, Settled | undefined>();
  readonly #reachable = new Map<DescFile, ReadonlySet<DescFile>>();

  constructor(files: readonly DescFile[], problems: Problems) {
    this.#problems = problems;
    this.#reader = new OptionReader(files, problems);
    for (const scope of files.flatMap((file) => [file, ...messagesIn(file)])) {
      const declarations = readDeclarations(scope, this.#reader, problems);
      this.#declarations.set(
        scope,
        declarations.filter((declaration) => this.#declare(declaration)),
      );
    }
    for (const declaration of [...this.#declarations.values()].flat()) this.#settle(declaration);
  }

  declaredIn(scope: DescFile | DescMessage): Constant[] {
    return (this.#declarations.get(scope) ?? []).flatMap((declaration) => {
      const { name, place, definition } = declaration;
      const value = this.#settled.get(declaration)?.value;
      const expression = definition && "expression" in definition ? definition.expression : undefined;
      return value === undefined ? [] : { name, value, expression, place };
    });
  }

  evaluateBound(source: string, site: Site): number | undefined {
    const linked = this.#link(source, site, false);
    const bound = linked && this.#evaluate(linked, "u32");
    if (bound === undefined) return undefined;
    if (bound.value !== 0n) return Number(bound.value);
    this.#report(site, source, new Fault("the bound is 0. Make it at least 1."));
    return undefined;
  }

  #declare(declaration: Declaration): boolean {
    const earlier = this.#names.add(declaration)?.place;
    if (earlier !== undefined) {
      const message = `${declaration.subject} is already declared at ${earlier.file}:${earlier.line}. Rename one of them.`;
      this.#problems.error(declaration.place, message);
    }
    return earlier === undefined;
  }

  /** Evaluates a constant after those that it uses. The walk keeps its own stack: a chain may be of any length. */
  #settle(root: Declaration): void {
    const path: { constant: Declaration; kind: Kind; linked: Linked; pending: Use[] }[] = [];
    const onPath = new Set<Declaration>();

    const enter = (constant: Declaration): void => {
      const { definition } = constant;
      if (this.#settled.has(constant)) return;
      this.#settled.set(constant, undefined);
      if (definition === undefined) return;
      if ("value" in definition) {
        const value = this.#attempt(constant, undefined, () =>
          conversion(definition.kind, definition.kind)(definition),
        );
        this.#settled.set(constant, value && { value, chain: 1 });
        return;
      }
      const linked = this.#link(definition.expression, constant, constant.scope.kind === "file");
      if (linked === undefined) return;
      path.push({ constant, kind: definition.kind, linked, pending: [...linked.uses.values()].reverse() });
      onPath.add(constant);
    };

    enter(root);
    for (let step = path.at(-1); step !== undefined; step = path.at(-1)) {
      const use = step.pending.pop();
      if (use === undefined) {
        this.#settled.set(step.constant, this.#evaluateConstant(step.linked, step.kind));
        onPath.delete(step.constant);
        path.pop();
      } else if (onPath.has(use.constant)) {
        const cycle = path.slice(path.findLastIndex(({ constant }) => constant === use.constant));
        const names = [step, ...cycle].map(({ constant }) => constant.fullName);
        if (names.length > MAX_CHAIN + 1) names.splice(MAX_CHAIN, names.length - MAX_CHAIN - 1, "...");
        const message = `a cycle: ${names.join(" -> ")}. Give one of them a value of its own.`;
        this.#report(step.constant, step.linked.source, new Fault(message, use.offset));
      } else {
        enter(use.constant);
      }
    }
  }

  #evaluateConstant(linked: Linked, kind: Kind): Settled | undefined {
    let chain = 1;
    for (const { constant, offset } of linked.uses.values()) {
      chain = Math.max(chain, 1 + (this.#settled.get(constant)?.chain ?? 0));
      if (chain > MAX_CHAIN) {
        const message = `a chain of more than ${MAX_CHAIN} constants. Use one from further down the chain.`;
        this.#report(linked.site, linked.source, new Fault(message, offset));
        return undefined;
      }
    }
    const value = this.#evaluate(linked, kind);
    return value && { value, chain };
  }

  #evaluate({ site, source, expression, uses }: Linked, kind: Kind): Value | undefined {
    const lookup = (name: string): Value | undefined => this.#settled.get(uses.get(name)!.constant)?.value;
    if ([...uses.keys()].some((name) => lookup(name) === undefined)) return undefined;
    return this.#attempt(site, source, () => evaluate(expression, kind, (name) => lookup(name)!));
  }

  #link(source: string, site: Site, packageConstantsOnly: boolean): Linked | undefined {
    return this.#attempt(site, source, () => {
      const expression = parse(source);
      const uses = new Map<string, Use>();
      for (const { text, offset } of expression.names) {
        if (uses.has(text)) continue;
        const constant = at(offset, () => this.#names.resolve(text, site.scope, packageConstantsOnly));
        uses.set(text, { constant, offset });
        this.#warnUnlessImported(site, constant);
      }
      return { site, source, expression, uses };
    });
  }

  #warnUnlessImported(site: Site, used: Declaration): void {
    const file = fileOf(site.scope);
    if (!this.#reachable.has(file)) {
      const reachable = new Set([file]);
      for (const reached of reachable) {
        for (const imported of this.#reader.importsOf(reached)) reachable.add(imported);
      }
      this.#reachable.set(file, reachable);
    }
    if (this.#reachable.get(file)?.has(fileOf(used.scope))) return;
    this.#problems.warn(
      site.place,
      `${site.subject} uses ${used.fullName} from a file that is not imported, which works only while both are ` +
        `generated together. Add import "${used.place.file}";`,
    );
  }

  #attempt<T>(site: Site, source: string | undefined, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.#report(site, source, error);
      return undefined;
    }
  }

  #report(site: Site, source: string | undefined, fault: Fault): void {
    const shown = source === undefined ? "" : `\n${showPlace(source, fault.offset ?? 0)}`;
    this.#problems.error(site.place, `${site.subject}: ${fault.message}${shown}`);
  }
}
