// Parses a CMake file into commands, their arguments and the blocks that they form.
import { UnreadableBuildError } from "../budget.js";
import type { BuildFile, BuildFileSpan } from "../build-file.js";
import type { TextPiece } from "../conditional-text.js";
import { ALWAYS } from "../presence-condition.js";

export function parseStatements(file: BuildFile): CMakeStatement[] {
  const top: CMakeStatement[] = [];
  const open: CMakeStatement[number][][] = [];
  for (const command of parseCommands(file)) {
    const inner = open.at(-1);
    const clause = { command, body: [] };
    if (command.name === `end${inner?.[0]!.command.name}`) open.pop();
    else if (/^else(if)?$/.test(command.name) && inner?.[0]!.command.name === "if") inner.push(clause);
    else {
      const statement = [clause];
      (inner?.at(-1)!.body ?? top).push(statement);
      if (BLOCKS.has(command.name)) open.push(statement);
      if (open.length > MAX_NESTING) throw new UnreadableBuildError("it nests too deeply", command.at);
    }
  }
  if (open.length > 0) throw new UnreadableBuildError("it leaves a block open", open.at(-1)![0]!.command.at);
  return top;
}

export interface VariableReference {
  readonly space: "" | "ENV" | "CACHE";
  readonly name: readonly ArgumentPart[];
  readonly at: BuildFileSpan;
}
export type ArgumentPart = TextPiece | VariableReference;

export interface ParsedArgument {
  readonly parts: readonly ArgumentPart[];
  readonly quoted: boolean;
  /** The span of the argument, without its quotes. */
  readonly at: BuildFileSpan;
}

export interface CommandInvocation {
  /** The command's name in lower case. */
  readonly name: string;
  readonly args: readonly ParsedArgument[];
  readonly at: BuildFileSpan;
  /** The offset just past the closing parenthesis. */
  readonly end: number;
}

/**
 * A list of clauses, each a command with the body that it controls. An `if` has a clause for each branch. A plain
 * command is one clause with an empty body.
 */
export type CMakeStatement = readonly { readonly command: CommandInvocation; readonly body: CMakeStatement[] }[];

const BLOCKS = new Set(["if", "foreach", "while", "function", "macro", "block"]);
const MAX_NESTING = 100;

const SPACE = /\s+|#\[(=*)\[[^]*?(?:\]\1\]|$)|#[^\n]*/y;
const COMMAND = /([A-Za-z_]\w*)[ \t]*\(/y;
const BRACKET = /\[(=*)\[\r?\n?([^]*?)(?:\]\1\]|$)/dy;
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const UNQUOTED = /(?:[^\s()#"\\$]+|\$\(\w*\)|\$|\\[^]|"[^"\n()#\\]*")+/y;

export function parseCommands(file: BuildFile): CommandInvocation[] {
  const { text } = file;
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };
  const fail = (): never => {
    throw new UnreadableBuildError("it is not CMake", file.span(offset, offset));
  };
  const takeArgument = (): ParsedArgument => {
    const start = offset;
    const bracket = take(BRACKET);
    if (bracket) {
      const at = file.span(...bracket.indices![2]!);
      return { parts: bracket[2] ? [{ text: bracket[2], when: ALWAYS, at }] : [], quoted: true, at };
    }
    if (text[offset] === '"') return take(QUOTED) ? argument(file.span(start + 1, offset - 1), true) : fail();
    return take(/[()]/y) || take(UNQUOTED) ? argument(file.span(start, offset), false) : fail();
  };
  const commands: CommandInvocation[] = [];
  while (offset < text.length) {
    if (take(SPACE)) continue;
    const start = offset;
    const name = (take(COMMAND) ?? fail())[1]!;
    const args: ParsedArgument[] = [];
    for (let depth = 1; ;) {
      if (take(SPACE)) continue;
      if (text[offset] === "(") depth++;
      if (text[offset] === ")" && --depth === 0) break;
      args.push(takeArgument());
    }
    commands.push({ name: name.toLowerCase(), args, at: file.span(start, start + name.length), end: ++offset });
  }
  return commands;
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", ";": "\\;", "\n": "", "\r\n": "" };

function argument(whole: BuildFileSpan, quoted: boolean): ParsedArgument {
  const written = whole.file.text.slice(whole.start, whole.end);
  if (!/[$\\;]/.test(written))
    return { parts: written ? [{ text: written, when: ALWAYS, at: whole }] : [], quoted, at: whole };
  const itemAt = (start: number): BuildFileSpan => {
    const end = written.indexOf(";", start);
    return whole.file.span(whole.start + start, end < 0 ? whole.end : whole.start + end);
  };
  let at = itemAt(0);
  const open: ArgumentPart[][] = [[]];
  for (const { 0: token, index } of written.matchAll(/\$(?:ENV|CACHE)?\{|\\(?:\r\n|[^])|(?:[^$\\};]+|\$<)+|[^]/g)) {
    const parts = open.at(-1)!;
    if (token.startsWith("$") && token.endsWith("{")) {
      const name: ArgumentPart[] = [];
      parts.push({ space: token.slice(1, -1) as VariableReference["space"], name, at });
      if (open.push(name) > MAX_NESTING) throw new UnreadableBuildError("it nests too deeply", whole);
    } else if (token === "}" && open.length > 1) open.pop();
    else if (token === ";") {
      parts.push({ text: token, when: ALWAYS });
      at = itemAt(index + 1);
    } else {
      const text = token.startsWith("\\") ? (ESCAPES[token.slice(1)] ?? token.slice(1)) : token;
      if (text !== "") parts.push({ text, when: ALWAYS, at });
    }
  }
  return { parts: open[0]!, quoted, at: whole };
}
