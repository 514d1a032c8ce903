// Edits one word in a build file's list, and keeps the list's layout.
import { type Edit, insertAt, replaceLines } from "../../base/edits.js";
import { basename, dirname, stem } from "../../base/paths.js";
import { isSource } from "../file-types.js";
import type { Mention } from "../model.js";
import { extensionOf } from "../paths.js";
import { posix } from "node:path";

/** Makes edits at one word of a build file, going by the text around that word. */
export class WordEditor {
  readonly word: string;
  private readonly quote: string;
  private readonly before: string;
  private readonly after: string;

  constructor(
    readonly at: Mention,
    readonly lines: readonly string[],
  ) {
    const line = lines[at.line - 1] ?? "";
    const [left, right] = [line.slice(0, at.column - 1), line.slice(at.endColumn - 1)];
    this.word = line.slice(at.column - 1, at.endColumn - 1);
    this.quote = /["']$/.test(left) && right.startsWith(left.at(-1)!) ? left.at(-1)! : "";
    this.before = left.slice(0, left.length - this.quote.length);
    this.after = right.slice(this.quote.length);
  }

  private get syntax(): "cmake" | "commas" | "xml" | "continued" {
    const name = basename(this.at.path);
    if (/^CMakeLists\.txt$|\.cmake$/.test(name)) return "cmake";
    if (/^(meson\.build|BUILD(\.bazel)?)$|\.bzl$/.test(name)) return "commas";
    return /\.vc\w+$/.test(name) ? "xml" : "continued";
  }

  private span(column: number, endColumn: number, text: string): Edit {
    const { path, line } = this.at;
    return { path, start: { line, column }, end: { line, column: endColumn }, text };
  }

  private spell(word: string): string | undefined {
    const quote = this.quote || (this.syntax === "cmake" && /\s/.test(word) ? '"' : "");
    return quote || !/\s/.test(word) ? quote + word + quote : undefined;
  }

  private get isWholeElement(): boolean {
    return /^\s*<\w+ Include=$/.test(this.before) && /^\s*\/>\s*$/.test(this.after);
  }

  replace(word: string): Edit | undefined {
    const text = this.spell(word);
    return text === undefined
      ? undefined
      : this.span(this.before.length + 1, this.at.endColumn + this.quote.length, text);
  }

  addBeside(word: string): Edit | undefined {
    const { before, after, syntax } = this;
    const text = this.spell(word);
    if (text === undefined) return undefined;
    if (syntax === "xml") {
      const line = this.at.line + Number(word > this.word);
      return this.isWholeElement ? replaceLines(this.at.path, line, line - 1, [before + text + after]) : undefined;
    }
    // In Meson and Bazel, a second string can be added only where the first stands between a list's brackets or commas.
    if (syntax === "commas" && !(/(^|[[,(])\s*$/.test(before) && /^\s*([,\])#]|$)/.test(after))) return undefined;
    const gap = /\S/.test(before) ? " " : `${syntax === "continued" ? " \\" : ""}\n${before}`;
    const separator = (syntax === "commas" ? "," : "") + gap;
    const goesFirst = word < this.word || (after.includes("#") && gap !== " ");
    const column = goesFirst ? before.length + 1 : this.at.endColumn + this.quote.length;
    return this.span(column, column, goesFirst ? text + separator : separator + text);
  }

  remove(): Edit | undefined {
    const { before, after, syntax } = this;
    const { path, line } = this.at;
    if (syntax === "xml") return this.isWholeElement ? replaceLines(path, line, line, []) : undefined;
    if (syntax === "commas" && !/(^|[[,(])\s*$/.test(before)) return undefined;
    const end = this.at.endColumn + this.quote.length;
    const previous = this.lines[line - 2] ?? "";
    if (!/\S/.test(before) && /^,?\s*\\?$/.test(after)) {
      if (syntax !== "continued" || after.endsWith("\\") || !previous.endsWith("\\"))
        return replaceLines(path, line, line, []);
      return {
        path,
        start: { line: line - 1, column: previous.slice(0, -1).trimEnd().length + 1 },
        end: { line, column: end },
        text: "",
      };
    }
    const following = (syntax === "commas" ? /^\s*,\s*/ : /^\s+(?=\S)/).exec(after)?.[0];
    if (following) return this.span(before.length + 1, end + following.length, "");
    return this.span((/\S/.test(before) ? before.trimEnd().replace(/,$/, "") : before).length + 1, end, "");
  }

  /** For a word in a Make recipe, the same word among the prerequisites of the recipe's rule. */
  inRuleHeader(): WordEditor | undefined {
    if (this.syntax !== "continued" || !this.before.startsWith("\t")) return undefined;
    const index = this.lines.findLastIndex((text, other) => other < this.at.line && /^\S/.test(text));
    const header = this.lines[index] ?? "";
    const column = /^[^=]*:(?!=)/.test(header) ? ` ${header} `.indexOf(` ${this.word} `, header.indexOf(":")) + 1 : 0;
    return column > 0
      ? new WordEditor({ ...this.at, line: index + 1, column, endColumn: column + this.word.length }, this.lines)
      : undefined;
  }

  /** One candidate edit for each command of the recipe below this line. The caller picks the one that works. */
  appendToRecipe(text: string): Edit[] {
    const edits: Edit[] = [];
    for (let index = this.at.line; index < this.lines.length; index++) {
      const line = this.lines[index]!;
      const isContinued = this.lines[index - 1]!.endsWith("\\");
      if (!isContinued && /^[^\t#]/.test(line) && !/^(if|else|endif)/.test(line)) break;
      if (/^\s+\S/.test(line) && !line.endsWith("\\"))
        edits.push(insertAt(this.at.path, { line: index + 1, column: line.trimEnd().length + 1 }, text));
    }
    return edits;
  }
}

/**
 * Spells the path `wanted` in the way that a list spells the path `known` as `written`. If `src/a.c` is written as
 * `$(DIR)/a.o`, then `src/b.c` becomes `$(DIR)/b.o`.
 */
export function respell(written: string, known: string, wanted: string): string | undefined {
  const slash = written.includes("\\") ? "\\" : "/";
  const parts = written.split(slash);
  const name = parts.pop()!;
  // Refuse a path with other characters than these, because some build language would take them as code.
  if (name !== stem(known) + extensionOf(name) || /[^\p{L}\p{N}_ ./+-]/u.test(wanted)) return undefined;
  const folders = dirname(known)
    .split("/")
    .filter((part) => part !== "");
  while (parts.length > 0 && parts.at(-1) === folders.at(-1)) {
    parts.pop();
    folders.pop();
  }
  const below = posix
    .relative(`/${folders.join("/")}`, `/${dirname(wanted)}`)
    .split("/")
    .filter((part) => part !== "");
  return [...parts, ...below, stem(wanted) + extensionOf(isSource(name) ? wanted : name)].join(slash);
}
