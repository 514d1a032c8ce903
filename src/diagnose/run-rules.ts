// Runs the rules on one side of a change, and gives each diagnostic the severity of its evidence.
import { uniqueBy } from "../base/collections.js";
import type { CheckContext } from "../delta/index.js";
import type { Check, RatedDiagnostic } from "./diagnostic.js";
import { mostSevereFirst, severityOf } from "./severity.js";

/** If several diagnostics share a rule, a file and a key, only the most severe is kept. */
export function runRules<Scope extends CheckContext, Rule extends Check<Scope>>(
  rules: readonly Rule[],
  scope: Scope,
): RatedDiagnostic<Rule>[] {
  return rules.flatMap((rule) => {
    const diagnostics = [...rule.check(scope)].sort(mostSevereFirst);
    return uniqueBy(diagnostics, ({ path, key }) => `${key}\0${path}`).map((diagnostic) => ({
      rule,
      diagnostic,
      severity: severityOf(diagnostic.evidence),
    }));
  });
}
