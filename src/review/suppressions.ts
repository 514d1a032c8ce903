// Comments that silence a rule: our own, and those written for clang-tidy, cpplint and include-what-you-use.
import type { RuleMetadata } from "../rules/metadata.js";

const OWN = /headerbot-ignore(-file)?(?![\w-])[: \t]*((?:[a-z-]+[, \t]*)*)/;
const NOLINT = /NOLINT(NEXTLINE|BEGIN|END)?\b(?:\(([^)]*)\))?/;
const IWYU = /IWYU pragma: *(\w+)/;
const KEEPS_INCLUDES = ["unused-include", "forward-declare", "include-duplicate"];

export interface Fault {
  readonly rule: RuleMetadata;
  readonly isError: boolean;
  /** Whether a line is older than the fault's cause, so that a bare `NOLINT` on it was written for something else. */
  readonly isOlder: (line: number) => boolean;
}

export function isSuppressed(lines: readonly string[], line: number, { rule, isError, isOlder }: Fault): boolean {
  let isInBlock = false;
  for (const [i, text] of lines.entries()) {
    if (!/headerbot-ignore|NOLINT|IWYU/.test(text)) continue;
    const isHere = i + 1 === line;
    const isAbove = i + 2 === line;
    const [own, wholeFile, ids = ""] = OWN.exec(text) ?? [];
    const named = ids.split(/[, \t]+/).filter(Boolean);
    const isAlone =
      /^\s*(\/\/|\/?\*|#)/.test(text) && !/^\s*#\s*(include|if|def|pragma)/.test(text) && !/\*\/\s*\S/.test(text);
    if (own && (named.length === 0 || named.includes(rule.id)) && (wholeFile || isHere || (isAbove && isAlone)))
      return true;

    const [nolint, kind, checks] = NOLINT.exec(text) ?? [];
    if (nolint && namesRule(checks, rule) && (checks !== undefined || kind === "END" || !isOlder(i + 1))) {
      if (kind === undefined ? isHere : kind === "NEXTLINE" && isAbove) return true;
      if ((kind === "BEGIN" || kind === "END") && i < line) isInBlock = kind === "BEGIN";
    }

    const pragma = IWYU.exec(text)?.[1];
    // A private header may lean on the one that includes it, as long as that works.
    if (pragma === "private" && !isError && (rule.id === "missing-include" || rule.id === "guard-missing")) return true;
    if (pragma && KEEPS_INCLUDES.includes(rule.id)) {
      if (isHere && /^(keep|export|associated)$/.test(pragma)) return true;
      if (/^(begin|end)_(exports|keep)$/.test(pragma) && i < line) isInBlock = pragma.startsWith("begin");
    }
  }
  return isInBlock;
}

/** A bare `NOLINT` names every check of its tool, and so each rule that has a check there. */
function namesRule(checks: string | undefined, { id, aliases = [] }: RuleMetadata): boolean {
  if (checks === undefined) return aliases.length > 0;
  return checks.split(",").some((written) => {
    const check = written.trim();
    const matches = (name: string): boolean =>
      check.endsWith("*") ? name.startsWith(check.slice(0, -1)) : name === check;
    return check === id || aliases.some(matches);
  });
}
