// CMake's syntax: commands, their arguments and the blocks that they form.
import { GaveUp } from "../budget.js";
import { ALWAYS } from "../guard.js";
import type { BuildFile, Origin } from "../origin.js";
import type { Piece } from "../value.js";

export interface Reference {
  readonly space: "" | "ENV" | "CACHE";
  readonly name: readonly Part[];
  readonly at: Origin;
}
export type Part = Piece | Reference;

export interface Argument {
  readonly parts: readonly Part[];
  readonly quoted: boolean;
  /** Without its quotes. */
  readonly at: Origin;
}

export interface Command {
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Argument[];
  readonly at: Origin;
  /** The offset past its closing parenthesis. */
  readonly end: number;
}

/** A command and what it governs. An `if` has one clause for each of its branches, a plain command an empty one. */
export type Statement = readonly { readonly command: Command; readonly body: Statement[] }[];

const BLOCKS = new Set(["if", "foreach", "while", "function", "macro", "block"]);
const MAX_NESTING = 100;

export function parseStatements(file: BuildFile): Statement[] {
  const top: Statement[] = [];
  const open: Statement[number][][] = [];
  for (const command of parseCommands(file)) {
    const inner = open.at(-1);
    const clause = { command, body: [] };
    if (command.name === `end${inner?.[0]!.command.name}`) open.pop();
    else if (/^else(if)?$/.test(command.name) && inner?.[0]!.command.name === "if") inner.push(clause);
    else {
      const statement = [clause];
      (inner?.at(-1)!.body ?? top).push(statement);
      if (BLOCKS.has(command.name)) open.push(statement);
      if (open.length > MAX_NESTING) throw new GaveUp(`${file.path} nests too deeply`);
    }
  }
  if (open.length > 0) throw new GaveUp(`${file.path} leaves a block open`);
  return top;
}

const SPACE = /\s+|#\[(=*)\[[^]*?(?:\]\1\]|$)|#[^\n]*/y;
const COMMAND = /([A-Za-z_]\w*)[ \t]*\(/y;
const BRACKET = /\[(=*)\[\r?\n?([^]*?)(?:\]\1\]|$)/dy;
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const UNQUOTED = /(?:[^\s()#"\\$]+|\$\(\w*\)|\$|\\[^]|"[^"\n()#\\]*")+/y;

export function parseCommands(file: BuildFile): Command[] {
  const { text } = file;
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };
  const fail = (): never => {
    throw new GaveUp(`line ${file.mention(offset, offset).line} of ${file.path} is not CMake`);
  };
  const takeArgument = (): Argument => {
    const start = offset;
    const bracket = take(BRACKET);
    if (bracket) {
      const at = file.span(...bracket.indices![2]!);
      return { parts: bracket[2] ? [{ text: bracket[2], when: ALWAYS, at }] : [], quoted: true, at };
    }
    if (text[offset] === '"') return take(QUOTED) ? argument(file.span(start + 1, offset - 1), true) : fail();
    return take(/[()]/y) || take(UNQUOTED) ? argument(file.span(start, offset), false) : fail();
  };
  const commands: Command[] = [];
  while (offset < text.length) {
    if (take(SPACE)) continue;
    const start = offset;
    const name = (take(COMMAND) ?? fail())[1]!;
    const args: Argument[] = [];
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

function argument(whole: Origin, quoted: boolean): Argument {
  const written = whole.file.text.slice(whole.start, whole.end);
  if (!/[$\\;]/.test(written))
    return { parts: written ? [{ text: written, when: ALWAYS, at: whole }] : [], quoted, at: whole };
  const itemAt = (start: number): Origin => {
    const end = written.indexOf(";", start);
    return whole.file.span(whole.start + start, end < 0 ? whole.end : whole.start + end);
  };
  let at = itemAt(0);
  const open: Part[][] = [[]];
  for (const { 0: token, index } of written.matchAll(/\$(?:ENV|CACHE)?\{|\\(?:\r\n|[^])|(?:[^$\\};]+|\$<)+|[^]/g)) {
    const parts = open.at(-1)!;
    if (token.startsWith("$") && token.endsWith("{")) {
      const name: Part[] = [];
      parts.push({ space: token.slice(1, -1) as Reference["space"], name, at });
      if (open.push(name) > MAX_NESTING) throw new GaveUp(`${whole.file.path} nests too deeply`);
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
