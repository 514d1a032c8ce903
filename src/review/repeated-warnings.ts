// A header that is written as a part of one source has the same hazard on every definition. That is said once.
import { groupBy } from "../base/collections.js";
import type { Fix, RatedDiagnostic } from "../diagnose/index.js";
import type { Rule } from "../rules/rule.js";

/** Up to this many warnings of one rule in one file are each reported on their own. */
const MAX_SEPARATE = 3;

/** Turns many warnings of one rule in one file into the first of them, with the rest as its related places. */
export function foldRepeatedWarnings(rated: readonly RatedDiagnostic<Rule>[]): RatedDiagnostic<Rule>[] {
  const groups = groupBy(rated, (each) =>
    each.severity === "warning" && each.rule.repeatsInFile ? `${each.rule.id} ${each.diagnostic.path}` : each,
  );
  return [...groups.values()].flatMap((group) => (group.length > MAX_SEPARATE ? fold(group) : group));
}

function fold(group: readonly RatedDiagnostic<Rule>[]): RatedDiagnostic<Rule> {
  const [first, ...rest] = group.toSorted((a, b) => a.diagnostic.line - b.diagnostic.line);
  const { diagnostic } = first!;
  const related = rest.map(({ diagnostic: { path, line, message } }) => ({ path, line, message }));
  return {
    ...first!,
    diagnostic: {
      ...diagnostic,
      message: `${diagnostic.message} The same holds for ${rest.length} more definitions in this header.`,
      related: [...(diagnostic.related ?? []), ...related],
      fix: joinFixes(diagnostic.fix, diagnostic.path, rest),
    },
  };
}

/** Adds the other safe fixes that only edit the header. The rest are offered once these have been applied. */
function joinFixes(fix: Fix | undefined, header: string, rest: readonly RatedDiagnostic<Rule>[]): Fix | undefined {
  const isLocal = (each: Fix | undefined): each is Fix =>
    each?.safe === true && each.edits.every(({ path, start, end }) => path === header && start.line === end.line);
  const others = rest.map(({ diagnostic }) => diagnostic.fix).filter(isLocal);
  return isLocal(fix) && others.length > 0
    ? {
        safe: true,
        title: `${fix.title}, and ${others.length} more`,
        edits: [fix, ...others].flatMap(({ edits }) => edits),
      }
    : fix;
}
