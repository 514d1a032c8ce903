// Phrases that the comments, the review and the check run share.
import type { Finding, Severity } from "../../review/result.js";
import { counted } from "../../base/numbers.js";
import { code, prose } from "./text.js";

export const SEVERITY_NAMES: Record<Severity, string> = { error: "Error", warning: "Warning", notice: "Notice" };

export const headline = ({ severity, rule, message }: Finding): string =>
  `**${SEVERITY_NAMES[severity]}** (${code(rule)}): ${prose(message)}`;

/** Such as "1 error and 2 warnings". `adjective` stands before each noun. */
export function tally(findings: readonly Finding[], adjective = ""): string {
  const counts = Object.keys(SEVERITY_NAMES).flatMap((name) => {
    const count = findings.filter(({ severity }) => severity === name).length;
    return count > 0 ? [counted(count, `${adjective} ${name}`.trim())] : [];
  });
  return counts.join(", ").replace(/, (?!.*, )/, " and ");
}
