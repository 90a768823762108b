// Espruino runs a script straight from its text, and so departs from the language in ways that no other engine does.
// Each rule in this folder writes one such construct in a way that it reads as other engines do.

import { applyRules, fillHoles, parseScript } from "../rewrite.js";
import { plainAssignments, plainSyntax } from "./expressions.js";
import { Helpers } from "./helpers.js";
import { removeLabels } from "./labels.js";
import { exactLiterals, maskedShifts, signedZeros } from "./numbers.js";
import { defaultLast, hoistDeclarations } from "./statements.js";
import { plainPatterns, unescapedText } from "./text.js";

export function forEspruino(code: string): string {
  // A node is rewritten by one rule at most, so those that can meet at a node have a pass of their own.
  const file = parseScript(applyRules(parseScript(removeLabels(code)), plainAssignments, defaultLast));
  const helpers = new Helpers(file);
  const rules = [exactLiterals, signedZeros, maskedShifts, unescapedText, plainPatterns, plainSyntax, fillHoles];
  return applyRules(parseScript(helpers.addTo(applyRules(file, ...rules, helpers.replaceUses))), hoistDeclarations);
}
