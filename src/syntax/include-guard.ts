// Finds a file's include guard or `#pragma once`, and recognises broken guards, from the directives alone.
import { distance } from "fastest-levenshtein";
import { type Condition, parseCondition } from "./condition.js";
import type { Directive, Scan } from "./directives.js";
import { lex } from "./lexer.js";

/** For `#pragma once`, `at` is the index of the directive. */
export type IncludeGuard = { readonly kind: "none" } | { readonly kind: "once"; readonly at: number } | MacroGuard;

/** An `#ifndef` guard. `open`, `define` and `close` are the indexes of its `#ifndef`, `#define` and `#endif`. */
export interface MacroGuard {
  readonly kind: "macro";
  readonly macro: string;
  readonly open: number;
  readonly define?: number;
  readonly close: number;
  /**
   * Why the guard does not work. Undefined if it does.
   * - `mismatch`: the `#define` names a different macro from the `#ifndef`.
   * - `undefined`: there is no `#define`.
   * - `inverted`: `#ifdef` is written where `#ifndef` is meant.
   */
  readonly fault?: "mismatch" | "undefined" | "inverted";
  /** Whether the guard covers the whole file: no code and no directive but `#pragma once` is outside it. */
  readonly coversWholeFile: boolean;
}

const GUARD_LIKE = /(^|_)(H|HH|HPP|HXX|INL|INCLUDED?|GUARD|HEADER)_*(_INCLUDED?_*)?$|^_*(INCLUDED?|INC|H)_/i;

export const isPragmaOnce = ({ kind, text }: Directive): boolean => kind === "pragma" && /^once\b/.test(text);

/** Whether a macro is named like a guard, or after the file. Feature macros such as `HAVE_UNISTD_H` are excluded. */
export function looksLikeGuard(macro: string, path: string): boolean {
  if (/^_*(HAVE|HAS|USE|NO|WITH|CONFIG)_/.test(macro) && !isNamedAfter(macro, path)) return false;
  return GUARD_LIKE.test(macro) || lettersOf(macro) === stemOf(path);
}

/** Finds the first top-level `#if` that acts as a guard. `#pragma once` wins over a broken or partial guard. */
export function findGuard(scan: Scan, path: string): IncludeGuard {
  const { directives } = scan;
  if (scan.unreadable) return { kind: "none" };
  const pragmaOnce = directives.findIndex(isPragmaOnce);
  for (let open = 0; open < directives.length; open++) {
    if (directives[open]!.kind !== "if") continue;
    let close = open;
    while (directives[close]!.kind !== "endif") close = directives[close]!.next!;
    const guard = asGuard(scan, path, open, close);
    if (guard && (pragmaOnce < 0 || (!guard.fault && guard.coversWholeFile))) return guard;
    open = close;
  }
  return pragmaOnce < 0 ? { kind: "none" } : { kind: "once", at: pragmaOnce };
}

/** Interprets the conditional from `open` to `close` as a guard. Returns undefined if it is an ordinary conditional. */
function asGuard(scan: Scan, path: string, open: number, close: number): MacroGuard | undefined {
  const { directives } = scan;
  const { text, next } = directives[open]!;
  const test = guardTestIn(text);
  if (!test) return undefined;
  const { macro, negated, simple } = test;

  const directivesOutside = directives.filter((directive, i) => (i < open || i > close) && !isPragmaOnce(directive));
  const codeOutside = scan.codeAfter || directives.some(({ codeBefore }, i) => codeBefore && (i <= open || i > close));
  const whole = directivesOutside.length === 0 && !codeOutside;
  const guardLike = looksLikeGuard(macro, path);
  const guard = { kind: "macro", macro, open, close, coversWholeFile: whole } as const;
  const define = directives.findIndex(
    ({ kind, name }, i) => i > open && i < next! && kind === "define" && name === macro,
  );
  const first = directives[open + 1]!;

  if (define >= 0) {
    const isFlag = /^\s*1?$/.test(directives[define]!.text);
    // An `#ifndef` around a value or a few typedefs usually supplies a default:
    //   #ifndef BUFFER_SIZE
    //   #define BUFFER_SIZE 512
    // It is a guard only if it is named like one, or if it covers the whole file and does more than set a value.
    if (negated) return guardLike || (whole && (isFlag || close > open + 2)) ? { ...guard, define } : undefined;
    return guardLike && isFlag && define === open + 1 && next === close
      ? { ...guard, define, fault: "inverted" }
      : undefined;
  }
  // The tested macro is not defined inside. That is a broken guard only if the rest looks exactly like a guard.
  if (!negated || !simple || next !== close || codeOutside || directivesOutside.some(({ kind }) => kind !== "include"))
    return undefined;
  // `#ifndef X` followed by `#error` checks a precondition.
  if (first.kind === "error") return undefined;
  if (first.kind === "define" && !first.codeBefore && /^\s*1?$/.test(first.text)) {
    const isTypo = distance(first.name, macro) <= Math.max(2, macro.length / 5);
    if (isTypo || (guardLike && looksLikeGuard(first.name, path)))
      return { ...guard, define: open + 1, fault: "mismatch" };
  }
  return guardLike && isNamedAfter(macro, path) ? { ...guard, fault: "undefined" } : undefined;
}

/**
 * Matches the conditions `defined X`, `!defined X` and `!defined X && …`, of which the first two are `simple`. Returns
 * undefined for any other condition.
 */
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
/** Whether the macro contains the file's stem, ignoring case and punctuation, as `NET_IO_H` does for `io.h`. */
export const isNamedAfter = (macro: string, path: string): boolean =>
  stemOf(path) !== "" && lettersOf(macro).includes(stemOf(path));
