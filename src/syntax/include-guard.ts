// How a file protects itself against being read twice, judged from its directives alone.
import { distance } from "fastest-levenshtein";
import { type Condition, parseCondition } from "./condition.js";
import type { Directive, Scan } from "./directives.js";
import { lex } from "./lexer.js";

export type IncludeGuard = { readonly kind: "none" } | { readonly kind: "once"; readonly at: number } | MacroGuard;

/** Numbers are indexes of directives. */
export interface MacroGuard {
  readonly kind: "macro";
  readonly macro: string;
  readonly open: number;
  readonly define?: number;
  readonly close: number;
  /** `mismatch`: another macro is defined. `undefined`: none is. `inverted`: `#ifdef` stands for `#ifndef`. */
  readonly fault?: "mismatch" | "undefined" | "inverted";
  /** Nothing at all stands outside it. */
  readonly whole: boolean;
}

const GUARD_LIKE = /(^|_)(H|HH|HPP|HXX|INL|INCLUDED?|GUARD|HEADER)_*(_INCLUDED?_*)?$|^_*(INCLUDED?|INC|H)_/i;

export const isPragmaOnce = ({ kind, text }: Directive): boolean => kind === "pragma" && /^once\b/.test(text);

/** Whether a macro is named as guards are, or after the file. */
export function looksLikeGuard(macro: string, path: string): boolean {
  if (/^_*(HAVE|HAS|USE|NO|WITH|CONFIG)_/.test(macro) && !isNamedAfter(macro, path)) return false;
  return GUARD_LIKE.test(macro) || lettersOf(macro) === stemOf(path);
}

export function findGuard(scan: Scan, path: string): IncludeGuard {
  const { directives } = scan;
  if (scan.unreadable) return { kind: "none" };
  const once = directives.findIndex(isPragmaOnce);
  for (let open = 0; open < directives.length; open++) {
    if (directives[open]!.kind !== "if") continue;
    let close = open;
    while (directives[close]!.kind !== "endif") close = directives[close]!.next!;
    const guard = asGuard(scan, path, open, close);
    if (guard && (once < 0 || (!guard.fault && guard.whole))) return guard;
    open = close;
  }
  return once < 0 ? { kind: "none" } : { kind: "once", at: once };
}

function asGuard(scan: Scan, path: string, open: number, close: number): MacroGuard | undefined {
  const { directives } = scan;
  const { text, next } = directives[open]!;
  const test = guardTestIn(text);
  if (!test) return undefined;
  const { macro, negated, simple } = test;

  const outside = directives.filter((directive, i) => (i < open || i > close) && !isPragmaOnce(directive));
  const codeOutside = scan.codeAfter || directives.some(({ codeBefore }, i) => codeBefore && (i <= open || i > close));
  const whole = outside.length === 0 && !codeOutside;
  const guardLike = looksLikeGuard(macro, path);
  const guard = { kind: "macro", macro, open, close, whole } as const;
  const define = directives.findIndex(
    ({ kind, name }, i) => i > open && i < next! && kind === "define" && name === macro,
  );
  const first = directives[open + 1]!;

  if (define >= 0) {
    const isFlag = /^\s*1?$/.test(directives[define]!.text);
    // `#ifndef X` around a value or a few typedefs is a default, unless it is all that the file holds.
    if (negated) return guardLike || (whole && (isFlag || close > open + 2)) ? { ...guard, define } : undefined;
    return guardLike && isFlag && define === open + 1 && next === close
      ? { ...guard, define, fault: "inverted" }
      : undefined;
  }
  if (!negated || !simple || next !== close || codeOutside || outside.some(({ kind }) => kind !== "include"))
    return undefined;
  if (first.kind === "error") return undefined;
  if (first.kind === "define" && !first.codeBefore && /^\s*1?$/.test(first.text)) {
    const slip = distance(first.name, macro) <= Math.max(2, macro.length / 5);
    if (slip || (guardLike && looksLikeGuard(first.name, path)))
      return { ...guard, define: open + 1, fault: "mismatch" };
  }
  return guardLike && isNamedAfter(macro, path) ? { ...guard, fault: "undefined" } : undefined;
}

/** The macro of `defined X` or `!defined X`, which are `simple`, or of `!defined X && …`. */
function guardTestIn(text: string): { macro: string; negated: boolean; simple: boolean } | undefined {
  const whole = text.includes("defined") ? parseCondition(lex(text)) : undefined;
  if (whole?.kind === "defined") return { macro: whole.macro, negated: false, simple: true };
  let first: Condition | undefined = whole;
  while (first?.kind === "binary" && first.operator === "&&") first = first.left;
  return first?.kind === "unary" && first.operator === "!" && first.operand.kind === "defined"
    ? { macro: first.operand.macro, negated: true, simple: first === whole }
    : undefined;
}

const lettersOf = (text: string): string => text.toUpperCase().replace(/[^A-Z\d]/g, "");
const stemOf = (path: string): string => lettersOf(path.slice(path.lastIndexOf("/") + 1).replace(/\.[^.]*$/, ""));
export const isNamedAfter = (macro: string, path: string): boolean =>
  stemOf(path) !== "" && lettersOf(macro).includes(stemOf(path));
