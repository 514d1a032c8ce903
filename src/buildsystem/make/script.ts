// Splits one recipe line into the shell's simple commands, each with the folder and the condition that it runs under.
import { asPattern } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { type ConditionalText, EXTERNAL, UNKNOWN, type Word } from "../conditional-text.js";
import { hasWildcard } from "../file-tree.js";
import { absolute, inRepository, resolve } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { OPERATOR, shellTokens } from "../shell.js";
import { expandGlob, shellOutput } from "./shell-output.js";

export function commandsIn(builder: BuildModelBuilder, start: string, line: ConditionalText): SimpleCommand[] {
  const commands: SimpleCommand[] = [];
  const folders = [absolute(start)];
  const tokens = shellTokens(line, (command) => shellOutput(builder.tree, start, command));
  const statements = splitStatements(tokens);

  const run = (from: number, to: number, outer: PresenceCondition, bindings: ReadonlyMap<string, Word>): void => {
    let open = 0;
    for (let index = from; index < to; index++) {
      const { words, before } = statements[index]!;
      builder.budget.spend(1 + words.length);
      if (before === "(") folders.push(folders.at(-1)!);
      else if (before === ")" && folders.length > 1) folders.pop();
      else if (before === "\n") folders.splice(0, folders.length, absolute(start));
      const folder = folders.at(-1)!;
      if (words[0]?.when === ALWAYS && BUILDS_NOTHING.test(words[0].text)) continue;
      const { programs, args } = splitProgram(words.flatMap((word) => expandWord(builder, folder, word, bindings)));
      const program = programs.find(mayBeActive)?.text ?? "";
      open += /^(if|case|while)$/.test(program) ? 1 : /^(fi|esac)$/.test(program) ? -1 : 0;
      const when = open > 0 || before === "||" ? outer.and(builder.branches.unknown("a test in a recipe")) : outer;
      if (program === "cd") folders[folders.length - 1] = resolve(folder, args.find(mayBeActive)?.text ?? EXTERNAL);
      else if (program === "for") {
        const end = loopEnd(statements, index);
        for (const item of args.slice(2))
          run(index + 1, end, when.and(item.when), new Map([...bindings, [args[0]!.text, item]]));
        index = end - 1;
      } else if (programs.length > 0 && when !== NEVER) commands.push({ programs, args, folder, when });
    }
  };
  run(0, statements.length, ALWAYS, new Map());
  return commands;
}

export interface SimpleCommand {
  /** The alternatives of the command's first word. */
  readonly programs: readonly Word[];
  readonly args: readonly Word[];
  /** The absolute folder that the command runs in. */
  readonly folder: string;
  readonly when: PresenceCondition;
}

/** Words that may come before the program, such as `then`, `ccache` and `VAR=value`. */
const PREFIX =
  /^(then|else|do|\{|!|time|env|exec|nice|ccache|distcc|sccache|icecc|buildcache|\S*\/s?ccache|\S*libtool|--(mode|tag)=\S+|--(quiet|silent)|[A-Za-z_]\w*=.*|)$/s;
/** The most common commands that build nothing. They are skipped to save expanding their globs. */
const BUILDS_NOTHING = /^[@+-]*(echo|printf|rm|mkdir)$/;
const SHELL_VARIABLE = /\$\{(\w+)\}|\$(\w+)|\$\{[^}]*\}/g;

interface ShellStatement {
  /** The operator before the statement, such as `&&`. */
  readonly before: string;
  readonly words: Word[];
}

function splitStatements(tokens: readonly Word[]): ShellStatement[] {
  const statements: ShellStatement[] = [{ before: "", words: [] }];
  let redirected = false;
  for (const token of tokens) {
    const isOperator = token.text.startsWith(OPERATOR);
    if (isOperator && !/[<>]/.test(token.text)) statements.push({ before: token.text.slice(1), words: [] });
    else if (!isOperator && !redirected) statements.at(-1)!.words.push(token);
    redirected = isOperator && /[<>]/.test(token.text);
  }
  return statements;
}

function loopEnd(statements: readonly ShellStatement[], start: number): number {
  let depth = 0;
  for (let index = start; index < statements.length; index++) {
    const [first, second] = statements[index]!.words.map(({ text }) => text.replace(/^[@+-]+/, ""));
    depth += /^(for|while)$/.test(first === "do" ? (second ?? "") : (first ?? "")) ? 1 : first === "done" ? -1 : 0;
    if (depth === 0) return Math.max(index, start + 1);
  }
  return statements.length;
}

function expandWord(
  builder: BuildModelBuilder,
  folder: string,
  written: Word,
  bindings: ReadonlyMap<string, Word>,
): Word[] {
  let word = written;
  if (word.text.includes("$")) {
    let { at } = word;
    const text = word.text.replace(SHELL_VARIABLE, (_, braced?: string, bare?: string) => {
      const item = bindings.get(braced ?? bare ?? "");
      at = item?.at ?? at;
      return item?.text ?? UNKNOWN;
    });
    word = { ...word, text, at };
  }
  const inside = hasWildcard(word.text) && !word.text.startsWith("-") ? inRepository(folder) : undefined;
  const found = inside === undefined ? undefined : expandGlob(builder.tree, inside, word.text);
  return found?.length ? found.map((text) => ({ text, when: word.when, at: word.at && asPattern(word.at) })) : [word];
}

function splitProgram(words: readonly Word[]): Pick<SimpleCommand, "programs" | "args"> {
  const programs: Word[] = [];
  const args: Word[] = [];
  let named = NEVER;
  for (const word of words) {
    const text = word.text.replace(/^[@+-]+(?![a-z]+=)/, "");
    const first = word.when.unless(named);
    if (word.when.and(named) !== NEVER) args.push(first === NEVER ? word : { ...word, when: word.when.and(named) });
    if (first === NEVER || PREFIX.test(text) || PREFIX.test(word.text)) continue;
    programs.push({ ...word, text, when: first });
    named = anyOf(programs);
  }
  return { programs, args };
}
