// What the readers share that learn no more than which sources a build file names.
import type { Draft } from "../draft.js";
import { ALWAYS, type Guard } from "../guard.js";
import { asPattern, type BuildFile, type Origin } from "../origin.js";
import { follow, isSource } from "../paths.js";

/** Lists a path as written in a folder. If no file is there, one whose path ends that way may be meant. */
export function listNamed(draft: Draft, folder: string, written: string, at: Origin, when: Guard): void {
  const path = follow(folder, written);
  if (path !== undefined && !draft.tree.has(path) && listEndingWith(draft, folder, written, at, when)) return;
  if (path !== undefined) draft.list(path, at, when);
}

/** For a name whose folder is computed. Says whether any source matched. */
export function listEndingWith(draft: Draft, folder: string, written: string, at: Origin, when: Guard): boolean {
  const ending = `/${written.replace(/^(\.*\/)+/, "")}`;
  const found = draft.tree
    .filesNamed(ending.slice(ending.lastIndexOf("/") + 1))
    .filter((path) => `/${path}`.endsWith(ending));
  const perhaps = when.and(draft.branches.unknown(`the folder of ${written}`));
  const near = found.filter((path) => path.startsWith(folder));
  for (const path of near.length > 0 ? near : found) draft.list(path, at, perhaps);
  return found.length > 0;
}

export function listPicked(draft: Draft, paths: readonly string[], at: Origin, when: Guard = ALWAYS): void {
  const pattern = asPattern(at);
  draft.budget.spend(paths.length);
  for (const path of paths) if (isSource(path) && draft.tree.has(path)) draft.list(path, pattern, when);
}

export interface Line {
  /** With spaces in place of its continuations and comment, so that offsets hold. */
  readonly text: string;
  readonly start: number;
}

/** The lines of a file with `#` comments and `\` continuations. */
export function logicalLines({ text }: BuildFile): Line[] {
  const blanked = text.replace(/#.*|\\[ \t]*\r?\n/g, (found) =>
    found.endsWith("\\") ? `${" ".repeat(found.length - 1)}\\` : " ".repeat(found.length),
  );
  const joined = blanked.includes("\\") ? blanked.replace(/\\\r?\n/g, (found) => " ".repeat(found.length)) : blanked;
  return [...joined.matchAll(/[^\r\n]+/g)].map(({ 0: line, index }) => ({ text: line, start: index }));
}

export interface Token {
  readonly text: string;
  readonly at: Origin;
}

export function wordsIn(file: BuildFile, { text, start }: Line, from: number): Token[] {
  return [...text.slice(from).matchAll(/"([^"]*)"|\S+/g)].map(({ 0: whole, 1: quoted, index }) => {
    const offset = start + from + index + (quoted === undefined ? 0 : 1);
    return { text: quoted ?? whole, at: file.span(offset, offset + (quoted ?? whole).length) };
  });
}

/** The tokens of a Python-like file. A string's `text` is its content. */
export function scriptTokens(file: BuildFile): (Token & { readonly isString: boolean })[] {
  const pattern = /#.*|'''[^]*?(?:'''|$)|"""[^]*?(?:"""|$)|(["'])((?:\\.|(?!\1)[^\\\n])*)\1?|\w+|\n|\S/g;
  return [...file.text.matchAll(pattern)].flatMap(({ 0: whole, 2: content, index }) => {
    if (/^(#|'''|""")/.test(whole)) return [];
    const start = index + (content === undefined ? 0 : 1);
    const text = content ?? whole;
    return { text, at: file.span(start, start + text.length), isString: content !== undefined };
  });
}
