// Chooses which of the findings' fixes can be applied together.
import { append } from "../base/collections.js";
import { type Edit, editsOverlap, sameEdit } from "../base/edits.js";
import type { Finding } from "../diagnose/index.js";

export interface FixPlan {
  /** The edits to make, by path. */
  readonly edits: Map<string, Edit[]>;
  readonly applied: Finding[];
  /** The findings whose fix overlaps one that is applied. Reviewing the fixed tree gives them an up-to-date fix. */
  readonly deferred: Finding[];
}

/** Plans the fixes in order. A fix is applied whole or not at all, and an edit that two fixes share is made once. */
export function planFixes(findings: readonly Finding[], { unsafe }: { readonly unsafe: boolean }): FixPlan {
  const plan: FixPlan = { edits: new Map(), applied: [], deferred: [] };
  const planned = (edit: Edit): Edit[] => plan.edits.get(edit.path) ?? [];
  for (const finding of findings) {
    const { fix } = finding;
    if (!fix || (!fix.safe && !unsafe)) continue;
    const fresh = fix.edits.filter(
      (edit, i) => ![...planned(edit), ...fix.edits.slice(0, i)].some((other) => sameEdit(edit, other)),
    );
    if (fresh.some((edit) => planned(edit).some((other) => editsOverlap(edit, other)))) {
      plan.deferred.push(finding);
      continue;
    }
    for (const edit of fresh) append(plan.edits, edit.path, edit);
    plan.applied.push(finding);
  }
  return plan;
}
