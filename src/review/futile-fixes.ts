// A safe fix has to leave code that builds. A function with two faults, of which only one can be repaired, does not.
import type { RatedDiagnostic } from "../diagnose/index.js";
import type { Rule } from "../rules/rule.js";

/** Marks a fix as unsafe if the function that it is for also has a failure with no safe fix, and a tidying fix while any error with none remains. */
export function withholdFutileFixes(rated: readonly RatedDiagnostic<Rule>[]): RatedDiagnostic<Rule>[] {
  const unrepaired = rated
    .filter(({ diagnostic: { evidence, fix, side } }) => evidence.kind === "failure" && !fix?.safe && side !== "base")
    .flatMap(({ diagnostic: { path, line, seenIn = [] } }) => {
      const file = seenIn.find(({ instance }) => instance.path === path);
      const declarations = file?.unit.outline(file.instance).declarations ?? [];
      return declarations
        .filter(
          ({ kind, defines, firstLine, lastLine }) =>
            kind === "function" && defines && firstLine <= line && line <= lastLine,
        )
        .map(({ firstLine, lastLine }) => ({ path, firstLine, lastLine }));
    });
  const hasUnrepairedError = rated.some(({ severity, diagnostic }) => severity === "error" && !diagnostic.fix?.safe);
  return rated.map((each) => {
    const { fix, path, line, side } = each.diagnostic;
    // What a broken tree does not use, it may need again once it is repaired.
    const isPremature = each.severity === "notice" && hasUnrepairedError;
    const isFutile =
      side !== "base" && unrepaired.some((at) => at.path === path && at.firstLine <= line && line <= at.lastLine);
    return fix?.safe && (isFutile || isPremature)
      ? { ...each, diagnostic: { ...each.diagnostic, fix: { ...fix, safe: false } } }
      : each;
  });
}
