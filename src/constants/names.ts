import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import { fileOf } from "../schema/source.js";
import { nearest } from "../support/suggest.js";
import { type Declaration, qualify } from "./declarations.js";
import { Fault } from "./fault.js";

/** The constants of a request, by full name. A package and a message never share a name, so one table holds both. */
export class Names {
  readonly #byFullName = new Map<string, Declaration>();

  /** Adds a constant, unless its name is taken: then it returns the constant that has it. */
  add(declaration: Declaration): Declaration | undefined {
    const earlier = this.#byFullName.get(declaration.fullName);
    if (earlier === undefined) this.#byFullName.set(declaration.fullName, declaration);
    return earlier;
  }

  /** Finds the constant that a name means in a scope, or throws a `Fault`. */
  resolve(name: string, scope: DescFile | DescMessage, packageConstantsOnly: boolean): Declaration {
    const found = this.#find(name, scope);
    if (found === undefined) throw new Fault(`unknown name ${name}. ${this.#cure(name, scope, packageConstantsOnly)}`);
    if (packageConstantsOnly && found.scope.kind === "message") {
      throw new Fault(
        `a package constant cannot use ${name}, which belongs to a message. Make that a package constant.`,
      );
    }
    return found;
  }

  #find(name: string, scope: DescFile | DescMessage): Declaration | undefined {
    const ownPackage = fileOf(scope).proto.package;
    const underPackage = this.#byFullName.get(qualify(ownPackage, name));
    if (name.includes(".")) {
      return this.#byFullName.get(name) ?? (underPackage?.scope.kind === "message" ? underPackage : undefined);
    }
    for (let message = scope.kind === "message" ? scope : undefined; message; message = message.parent) {
      const found = this.#byFullName.get(qualify(message.typeName, name));
      if (found !== undefined) return found;
    }
    return underPackage;
  }

  #cure(name: string, scope: DescFile | DescMessage, packageConstantsOnly: boolean): string {
    const usable = [...this.#byFullName.values()].filter(
      (constant) => !packageConstantsOnly || constant.scope.kind === "file",
    );
    const spellings = (constant: Declaration): string[] =>
      [constant.name, constant.fullName.slice(fileOf(scope).proto.package.length + 1), constant.fullName].filter(
        (spelling) => this.#find(spelling, scope) === constant,
      );
    const lacksPrefix = usable.filter((constant) => constant.fullName.endsWith(`.${name}`)).flatMap(spellings)[0];
    const lastPart = name.slice(name.lastIndexOf(".") + 1);
    const hasWrongPrefix = usable.filter((constant) => constant.name === lastPart).flatMap(spellings)[0];
    const near = lacksPrefix ?? nearest(name, usable.flatMap(spellings)) ?? hasWrongPrefix;
    return near ? `Did you mean ${near}?` : "Declare the constant, or import the file that does.";
  }
}
