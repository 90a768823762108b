/** Tests one character, or is `*`. */
type Step = "*" | ((character: string) => boolean);

/**
 * Compiles a case-sensitive glob on a whole name: `*`, `?`, `[ab]`, `[a-z]`, `[!ab]`. A `[` that is never closed is
 * literal. Matching costs at most the product of the two lengths, where a regular expression could take forever.
 */
export function compileGlob(pattern: string): (name: string) => boolean {
  const steps = parseSteps(pattern);
  // Most patterns end in a field's name, which rules out nearly every candidate at once.
  const ending = pattern.slice(Math.max(...[..."*?]"].map((symbol) => pattern.lastIndexOf(symbol))) + 1);
  return (name) => {
    if (!name.endsWith(ending)) return false;
    let step = 0;
    let position = 0;
    // Only the latest star ever needs to take more.
    let afterStar = -1;
    let starEnd = 0;
    while (position < name.length) {
      const test = steps[step];
      if (test === "*") {
        afterStar = ++step;
        starEnd = position;
      } else if (test?.(name[position]!)) {
        step++;
        position++;
      } else if (afterStar >= 0) {
        step = afterStar;
        position = ++starEnd;
      } else {
        return false;
      }
    }
    return step + (steps[step] === "*" ? 1 : 0) === steps.length;
  };
}

function parseSteps(pattern: string): Step[] {
  const steps: Step[] = [];
  const lastBracket = pattern.lastIndexOf("]");
  for (let index = 0; index < pattern.length; index++) {
    const symbol = pattern[index];
    const negated = pattern[index + 1] === "!";
    const firstMember = index + (negated ? 2 : 1);
    if (symbol === "*") {
      if (steps.at(-1) !== "*") steps.push("*");
    } else if (symbol === "[" && lastBracket > firstMember) {
      index = pattern.indexOf("]", firstMember + 1);
      const ranges = [...pattern.slice(firstMember, index).matchAll(/(.)(?:-(.))?/gs)];
      steps.push(
        (character) => negated !== ranges.some(([, low, high = low]) => low! <= character && character <= high!),
      );
    } else {
      steps.push((character) => symbol === "?" || character === symbol);
    }
  }
  return steps;
}
