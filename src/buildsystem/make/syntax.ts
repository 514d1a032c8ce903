// Parses Make's text into logical lines, and into the references inside them.
import { UnreadableBuildError } from "../budget.js";
import type { BuildFile, BuildFileSpan } from "../build-file.js";
import type { ConditionalText, TextPiece } from "../conditional-text.js";
import { ALWAYS } from "../presence-condition.js";

/** The raw text of a makefile or of a part of one. It records where each of its characters was written. */
export class MakeText {
  constructor(
    readonly text: string,
    private readonly locate: (offset: number) => BuildFileSpan | undefined,
    private readonly base = 0,
  ) {}

  static ofFile(file: BuildFile): MakeText {
    let last: BuildFileSpan | undefined;
    return new MakeText(file.text, (offset) => {
      if (!last || offset < last.start || offset >= last.end) last = wordAround(file, offset);
      return last;
    });
  }

  /** Wraps the result of an expansion, so that `$(eval)` can parse it again. */
  static ofValue(value: ConditionalText): MakeText {
    const spans = value.flatMap(({ text, at }) => new Array<BuildFileSpan | undefined>(text.length).fill(at));
    return new MakeText(value.map(({ text }) => text).join(""), (offset) => spans[offset]);
  }

  slice(start: number, end = this.text.length): MakeText {
    return new MakeText(this.text.slice(start, end), this.locate, this.base + start);
  }

  trim(): MakeText {
    const start = LEADING_SPACE.exec(this.text)![0].length;
    return this.slice(start, Math.max(start, this.text.trimEnd().length));
  }

  trimStart(): MakeText {
    return this.slice(LEADING_SPACE.exec(this.text)![0].length);
  }

  spanAt(offset = 0): BuildFileSpan | undefined {
    return this.locate(this.base + offset);
  }

  /** The offset of the first of `characters` that is not inside a reference, or -1. */
  find(characters: string, from = 0): number {
    const { text } = this;
    for (let offset = from; offset < text.length; offset++) {
      const character = text[offset]!;
      if (character === "$") offset = referenceEnd(text, offset) - 1;
      else if (character === "\\" && text[offset + 1] === "#") offset++;
      else if (characters.includes(character)) return offset;
    }
    return -1;
  }

  /** The logical lines. Each still has its backslash continuations. */
  lines(): MakeText[] {
    const lines: MakeText[] = [];
    const { text } = this;
    for (let start = 0, end = 0; start < text.length; start = ++end) {
      for (; ; end++) {
        end = text.indexOf("\n", end);
        if (end < 0) end = text.length;
        const last = end - (text[end - 1] === "\r" ? 2 : 1);
        if (end === text.length || text[last] !== "\\" || text[last - 1] === "\\") break;
      }
      lines.push(this.slice(start, text[end - 1] === "\r" ? end - 1 : end));
    }
    return lines;
  }
}

const LEADING_SPACE = /^(?:\s|\\\r?\n)*/;
const MAX_WORD_LENGTH = 300;

/** The span of the word that contains an offset. References in the word are part of it. */
function wordAround(file: BuildFile, offset: number): BuildFileSpan {
  const { text } = file;
  const reach = (from: number, step: number, opens: string, closes: string): number => {
    let depth = 0;
    let at = from;
    for (; at >= 0 && at < text.length && Math.abs(at - from) < MAX_WORD_LENGTH; at += step) {
      const character = text[at]!;
      if (/[\s\\]/.test(character)) break;
      if (opens.includes(character)) depth++;
      else if (closes.includes(character) ? depth-- === 0 : depth === 0 && "=:,;#\"'|".includes(character)) break;
    }
    return at;
  };
  return file.span(reach(offset - 1, -1, ")}", "({") + 1, Math.max(offset + 1, reach(offset, 1, "({", ")}")));
}

/** The offset just past the reference whose `$` is at `start`. */
function referenceEnd(text: string, start: number): number {
  const open = text[start + 1];
  if (open !== "(" && open !== "{") return start + 2;
  const close = open === "(" ? ")" : "}";
  let depth = 0;
  for (let offset = start + 1; offset < text.length; offset++) {
    if (text[offset] === open) depth++;
    else if (text[offset] === close && --depth === 0) return offset + 1;
  }
  return text.length + 1;
}

/**
 * A variable `$(X)`, a substitution reference `$(X:.c=.o)` or a function call. The `args` of a substitution reference
 * are the variable's name, the pattern and the replacement.
 */
export interface MakeReference {
  readonly kind: "variable" | "substitution" | "function";
  readonly name: string;
  readonly args: readonly UnexpandedText[];
  readonly at?: BuildFileSpan;
}
export type UnexpandedText = readonly (TextPiece | MakeReference)[];

/** The number of arguments that each function takes. Further commas are part of the last argument. */
const ARITIES = new Map(
  Object.entries({
    1: "strip sort words firstword lastword dir notdir suffix basename wildcard realpath abspath error warning info shell origin flavor value eval",
    2: "findstring filter filter-out word addsuffix addprefix join file",
    3: "subst patsubst wordlist foreach if let",
    1000: "call or and intcmp guile",
  }).flatMap(([arity, names]) => names.split(" ").map((name) => [name, Number(arity)] as const)),
);
const MAX_NESTING = 100;

export function parseUnexpanded(source: MakeText, depth = 0): UnexpandedText {
  if (depth > MAX_NESTING) throw new UnreadableBuildError("its references nest too deeply");
  const { text } = source;
  const template: (TextPiece | MakeReference)[] = [];
  const token = /(?:[ \t]|\\\r?\n)+|\r?\n|\\#|\$\$|[^\s$\\]+|[^]/y;
  for (let offset = 0; offset < text.length;) {
    token.lastIndex = offset;
    const [written] = token.exec(text)!;
    if (written === "$") {
      const end = referenceEnd(text, offset);
      const inner = end === offset + 2 ? source.slice(offset + 1, end) : source.slice(offset + 2, end - 1);
      template.push(parseReference(inner, source.spanAt(offset), depth + 1));
      offset = end;
      continue;
    }
    if (/^(\s|\\\r?\n)/.test(written))
      template.push({ text: written.includes("\\") ? " " : written.replace("\r", ""), when: ALWAYS });
    else
      template.push({
        text: written === "$$" || written === "\\#" ? written[1]! : written,
        when: ALWAYS,
        at: source.spanAt(offset),
      });
    offset += written.length;
  }
  return template;
}

function parseReference(inner: MakeText, at: BuildFileSpan | undefined, depth: number): MakeReference {
  const parse = (part: MakeText): UnexpandedText => parseUnexpanded(part, depth);
  const name = /^[a-z-]+(?=[\s\\])/.exec(inner.text)?.[0] ?? "";
  const arity = ARITIES.get(name);
  if (arity)
    return { kind: "function", name, args: splitArguments(inner.slice(name.length).trimStart(), arity).map(parse), at };
  const colon = inner.find(":");
  const equals = colon < 0 ? -1 : inner.find("=", colon);
  if (equals < 0) return { kind: "variable", name: "", args: [parse(inner)], at };
  const args = [inner.slice(0, colon), inner.slice(colon + 1, equals), inner.slice(equals + 1)];
  return { kind: "substitution", name: "", args: args.map(parse), at };
}

export function splitArguments(source: MakeText, arity: number): MakeText[] {
  const args: MakeText[] = [];
  let [start, depth] = [0, 0];
  for (
    let offset = source.find("(),");
    offset >= 0 && args.length < arity - 1;
    offset = source.find("(),", offset + 1)
  ) {
    const character = source.text[offset];
    if (character !== ",") depth += character === "(" ? 1 : -1;
    else if (depth === 0) {
      args.push(source.slice(start, offset));
      start = offset + 1;
    }
  }
  return [...args, source.slice(start)];
}
