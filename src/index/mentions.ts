// What a file's text alone rules out, so that it need not be parsed.
import { once, remember } from "../base/collections.js";
import { identifierOf } from "../syntax/facts.js";
import type { Files } from "./files.js";

/** What stands on a line before a name that is used, and not declared, there. */
const BEFORE_USE =
  /^\s*(\/\/|\/?\*[\s*]|#\s*include)|(\.|->|[!=]|\b(new|return|case))\s*$|(\breturn\b|\b(if|while|switch) *\()[^{};]*$/;

const MAX_LOOK_BACK = 200;

/** False when each mention of the name is plainly a use. */
export function mayDeclare(files: Files, path: string, name: string): boolean {
  const word = identifierOf(name);
  const text = files.text(path);
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    if (/[\w$]/.test((text[at - 1] ?? "") + (text[at + word.length] ?? ""))) continue;
    const near = text.slice(Math.max(at - MAX_LOOK_BACK, 0), at);
    const before = near.slice(near.lastIndexOf("\n") + 1);
    if (!BEFORE_USE.test(before) || /\*\/|^\s*\* *$/.test(before)) return true;
  }
  return false;
}

const knownLines = once<Files, Map<string, number[]>>(() => new Map());

/** The lines on which a word stands, but for those that start as a comment's do. */
export function linesNaming(files: Files, path: string, word: string): readonly number[] {
  return remember(knownLines(files), `${word} ${path}`, () => {
    const pattern = new RegExp(`^(?!\\s*(//|/?\\*)).*\\b${word.replaceAll("$", "\\$")}\\b`);
    const found: number[] = [];
    files.lines(path).forEach((line, i) => {
      if (line.includes(word) && pattern.test(line)) found.push(i + 1);
    });
    return found;
  });
}
