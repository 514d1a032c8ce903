// Recognises the comments that suppress a rule: headerbot's own, and those written for clang-tidy, cpplint and
// include-what-you-use.
import type { RuleMetadata } from "../rules/metadata.js";

/** The list of rules ends where a reason starts: `headerbot-ignore pragma-leak -- the next header pops it`. */
const HEADERBOT_IGNORE = /headerbot-ignore(-file)?(?!\w|-\w)[: \t]*((?:[a-z]+(?:-[a-z]+)*(?![a-z])[, \t]*)*)/;
const NOLINT = /NOLINT(NEXTLINE|BEGIN|END)?\b(?:\(([^)]*)\))?/;
const IWYU = /IWYU pragma: *(\w+)/;
/** The rules that `IWYU pragma: keep` and similar pragmas suppress. */
const RULES_SUPPRESSED_BY_KEEP = ["unused-include", "forward-declare", "include-duplicate"];

export interface Fault {
  readonly rule: RuleMetadata;
  readonly isError: boolean;
  /** Whether the `NOLINT` on a line predates the fault's cause. A bare one was then written for something else. */
  readonly isNolintOlderThanCause: (line: number) => boolean;
}

/** Whether a comment in the file's `lines` suppresses the fault at `line`, which counts from 1. */
export function isSuppressed(
  lines: readonly string[],
  line: number,
  { rule, isError, isNolintOlderThanCause }: Fault,
): boolean {
  const openBlocks: string[] = [];
  // Blocks nest and overlap, so an end closes the last block of its own kind. Failing that, `NOLINTEND` closes the last
  // `NOLINTBEGIN` with other checks.
  const track = (kind: string, begins: boolean): void => {
    const same = openBlocks.lastIndexOf(kind);
    const last = same >= 0 ? same : openBlocks.findLastIndex((each) => each.split("(")[0] === kind.split("(")[0]);
    if (begins) openBlocks.push(kind);
    else if (last >= 0) openBlocks.splice(last, 1);
  };
  for (const [i, text] of lines.entries()) {
    if (!/headerbot-ignore|NOLINT|IWYU/.test(text)) continue;
    const isHere = i + 1 === line;
    const isAbove = i + 2 === line;
    const [ignore, wholeFile, ids = ""] = HEADERBOT_IGNORE.exec(text) ?? [];
    const named = ids.split(/[, \t]+/).filter(Boolean);
    // A `headerbot-ignore` applies to the next line only if it has no code on its own line.
    const isCommentOnly =
      /^\s*(\/\/|\/?\*|#)/.test(text) && !/^\s*#\s*(include|if|def|pragma)/.test(text) && !/\*\/\s*\S/.test(text);
    if (
      ignore &&
      (named.length === 0 || named.includes(rule.id)) &&
      (wholeFile || isHere || (isAbove && isCommentOnly))
    )
      return true;

    const [nolint, kind, checks] = NOLINT.exec(text) ?? [];
    if (
      nolint &&
      namesRule(checks, rule) &&
      (checks !== undefined || kind === "END" || !isNolintOlderThanCause(i + 1))
    ) {
      if (kind === undefined ? isHere : kind === "NEXTLINE" && isAbove) return true;
      if ((kind === "BEGIN" || kind === "END") && i < line) track(`NOLINT(${checks ?? ""})`, kind === "BEGIN");
    }

    const pragma = IWYU.exec(text)?.[1];
    // A private header may depend on its includer, as long as the code compiles.
    if (pragma === "private" && !isError && (rule.id === "missing-include" || rule.id === "guard-missing")) return true;
    if (pragma && RULES_SUPPRESSED_BY_KEEP.includes(rule.id)) {
      if (isHere && /^(keep|export|associated)$/.test(pragma)) return true;
      if (/^(begin|end)_(exports|keep)$/.test(pragma) && i < line)
        track(pragma.replace(/^\w+?_/, ""), pragma.startsWith("begin"));
    }
  }
  return openBlocks.length > 0;
}

/**
 * Whether the list in `NOLINT(checks)` names the rule or one of its aliases. A bare `NOLINT` stands for every check of
 * clang-tidy or cpplint, so it matches each rule that has an alias.
 */
function namesRule(checks: string | undefined, { id, aliases = [] }: RuleMetadata): boolean {
  if (checks === undefined) return aliases.length > 0;
  return checks.split(",").some((written) => {
    const check = written.trim();
    const matches = (name: string): boolean =>
      check.endsWith("*") ? name.startsWith(check.slice(0, -1)) : name === check;
    return check === id || aliases.some(matches);
  });
}
