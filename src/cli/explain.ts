// `headerbot explain`.
import { nearestSpelling } from "../config/spelling.js";
import { rulePage } from "../report/rule-page.js";
import { RULES } from "../rules/all-rules.js";
import { UsageError } from "./exit.js";

export function explain(id: string | undefined): void {
  const ids = RULES.map((rule) => rule.id);
  if (id === undefined) {
    const width = Math.max(...ids.map(({ length }) => length));
    process.stdout.write(RULES.map((rule) => `${rule.id.padEnd(width)}  ${rule.docs.summary}\n`).join(""));
    return;
  }
  const rule = RULES.find((rule) => rule.id === id);
  if (!rule) {
    const nearest = nearestSpelling(id, ids);
    const advice = nearest ? `Did you mean ${nearest}?` : "`headerbot explain` lists them.";
    throw new UsageError([`There is no rule "${id}". ${advice}`]);
  }
  process.stdout.write(rulePage(rule));
}
