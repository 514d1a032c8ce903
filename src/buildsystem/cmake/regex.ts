// Matches CMake's regular expressions. The patterns come from the reviewed repository, so they run on RE2, which takes
// linear time.
import { createRequire } from "node:module";
import type { RE2JS } from "re2js";

/** The first `limit` matches in a text, or `undefined` if the pattern is not valid. */
export function findMatches(pattern: string, text: string, limit = Infinity): RegexMatch[] | undefined {
  const matcher = compile(pattern)?.matcher(text);
  if (!matcher) return undefined;
  const matches: RegexMatch[] = [];
  while (matches.length < limit && matcher.find()) {
    const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, index) => matcher.group(index) ?? "");
    matches.push({ start: matcher.start(), end: matcher.end(), groups });
  }
  return matches;
}

export function replaceMatches(pattern: string, replacement: string, text: string): string | undefined {
  const matches = findMatches(pattern, text);
  if (!matches) return undefined;
  let result = "";
  let copied = 0;
  for (const { start, end, groups } of matches) {
    if (start === end && start === copied && start > 0) continue;
    const filled = replacement.replace(/\\(.)/gs, (_, key: string) =>
      /\d/.test(key) ? (groups[Number(key)] ?? "") : key === "n" ? "\n" : key,
    );
    result += text.slice(copied, start) + filled;
    copied = end;
  }
  return result + text.slice(copied);
}

export interface RegexMatch {
  readonly start: number;
  readonly end: number;
  readonly groups: readonly string[];
}

const MAX_PATTERN_LENGTH = 4000;
const MAX_KEPT = 500;
let engine: typeof RE2JS | undefined;
const compiled = new Map<string, RE2JS | undefined>();

function compile(pattern: string): RE2JS | undefined {
  if (pattern.length > MAX_PATTERN_LENGTH) return undefined;
  if (compiled.size > MAX_KEPT) compiled.clear();
  if (!compiled.has(pattern)) {
    // The engine is loaded on first use, because a review whose build model is cached does not need it.
    engine ??= (createRequire(import.meta.url)("re2js") as typeof import("re2js")).RE2JS;
    try {
      compiled.set(pattern, engine.compile(translate(pattern), engine.DOTALL));
    } catch {
      compiled.set(pattern, undefined);
    }
  }
  return compiled.get(pattern);
}

/**
 * Translates a pattern to RE2's syntax. CMake has neither counted repeats such as `{2}` nor classes such as `\d`, and
 * it takes a backslash in brackets literally.
 */
const translate = (pattern: string): string =>
  pattern.replace(/\[\^?\]?[^\]]*\]|\\[^]|[{}]/g, (token) => {
    if (token.startsWith("[")) return `[${token.slice(1).replace(/[\\[]/g, "\\$&")}`;
    return /^\\[\w\u0080-\uffff]/.test(token) ? token[1]! : `\\${token.at(-1)}`;
  });
