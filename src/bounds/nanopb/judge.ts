import { fileOf } from "../../schema/source.js";
import { type Claim, fullNameOf, isGenerated, originOf, type Request, type Waiver } from "../claims.js";
import type { Member } from "./members.js";

/** Decides whether a size that is stated for a member counts as its bound, and reports what is wrong with options. */
export class Judge {
  readonly #request: Request;
  /** An option with a wide pattern reaches many fields, and gets a warning for the first. */
  readonly #warned = new Set<string>();

  constructor(request: Request) {
    this.#request = request;
  }

  /** What keeps a stated size from being a bound. nanopb checks none on a callback, and only a fixed one on a pointer. */
  waiverOf(member: Member, stated: Claim<number> | undefined, isFixed: boolean): Waiver | undefined {
    const { storage, chosenBy, lacks } = member;
    if (storage === "demoted" && stated !== undefined) {
      const [cause, cure] = lacks
        ? [`it has no ${lacks}`, `Add ${lacks}`]
        : ["its message holds itself", "Break the cycle with FT_POINTER"];
      const fault = `${cause}, so nanopb makes it a callback, and the firmware need not keep to this ${stated.option} as boundbuf does`;
      this.warn(member, stated, `${fault}. ${cure}, or drop the bound with type:FT_CALLBACK.`);
    }
    if (storage !== "callback" && storage !== "pointer") return undefined;
    if (storage === "pointer" && (isFixed || this.#request.options.pointerBounds)) return undefined;
    // A field that fell back to a pointer for want of a size would take one.
    if (stated === undefined && chosenBy === member.settings.fallback_type && lacks) return undefined;
    return { ...chosenBy!, stated, restoredBy: storage === "pointer" && stated ? "pointer_bounds=true" : undefined };
  }

  /** The claim, if its size makes sense. One that does not is an error only where nanopb would use it. */
  atLeast(least: number, { field, storage }: Member, claim: Claim<number> | undefined): Claim<number> | undefined {
    if (claim === undefined || claim.value >= least) return claim;
    if (storage !== "static" && storage !== "demoted") return undefined;
    const reason = least === 1 ? ": a string's size counts its terminator" : "";
    const message = `field ${fullNameOf(field)}: ${claim.option} is ${claim.value}. Make it at least ${least}${reason}.`;
    this.#request.problems.error(claim.place, message);
    return undefined;
  }

  warn({ field, storage }: Member, claim: Claim<unknown>, message: string): void {
    if (storage === "ignored" || !isGenerated(fileOf(field), this.#request)) return;
    const key = `${originOf(claim)} ${message}`;
    if (this.#warned.has(key)) return;
    this.#warned.add(key);
    this.#request.problems.warn(claim.place, `field ${fullNameOf(field)}: ${message}`);
  }
}
