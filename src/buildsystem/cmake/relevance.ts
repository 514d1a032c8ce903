// Decides whether an inactive branch of a CMake function is worth reading. A function's branches are met at every call,
// and most of them only work out names and warning flags, on which no listing depends.
import { writtenAt } from "../build-file.js";
import { UNKNOWN } from "../conditional-text.js";
import type { ExpandedArg } from "./arguments.js";
import type { CMakeStatement } from "./parse.js";

export class BranchRelevance {
  private readonly known = new Map<readonly CMakeStatement[], boolean>();

  /** `bodiesOf` gives the bodies of a command's definitions: `[]` if it is built in, `undefined` if it is unknown. */
  constructor(private readonly bodiesOf: (name: string) => (readonly CMakeStatement[])[] | undefined) {}

  matters(body: readonly CMakeStatement[]): boolean {
    if (!this.known.has(body)) {
      this.known.set(body, false);
      this.known.set(
        body,
        body.flat().some((clause) => this.commandMatters(clause) || this.matters(clause.body)),
      );
    }
    return this.known.get(body)!;
  }

  /**
   * Whether a call is worth reading. A function that names no files itself may still work on files in its arguments.
   */
  callMatters(body: readonly CMakeStatement[], args: readonly ExpandedArg[]): boolean {
    const mayBeFiles = (text: string): boolean =>
      /[./]/.test(text) || text.includes(UNKNOWN) || HOLDS_SOURCES.test(text);
    return this.matters(body) || args.some(({ value }) => value.some(({ text }) => mayBeFiles(text)));
  }

  private commandMatters({ command: { name, args } }: CMakeStatement[number]): boolean {
    const words = args.map(({ at }) => writtenAt(at));
    if (ADDS_FILES.test(name) || words.some((word) => NAMES_SOURCES.test(word))) return true;
    if (SETS_VARIABLE.test(name))
      return words.slice(0, name === "set" ? 1 : 2).some((word) => HOLDS_SOURCES.test(word));
    return this.bodiesOf(name)?.some((body) => this.matters(body)) ?? words.some((word) => HOLDS_SOURCES.test(word));
  }
}

const ADDS_FILES =
  /^(add_(executable|library|subdirectory|\w*definitions)|target_(sources|compile_definitions)|include|aux_source_directory|function|macro)$/;
const SETS_VARIABLE = /^(set|list|string|file|unset|get_\w+|math)$/;
const NAMES_SOURCES = /\.(c|cc|cpp|cxx|mm?|[sS]|asm|cu)$|(^|\s)-D|^GLOB/;
const HOLDS_SOURCES = /src|source|files|dirs?$/i;

/** Whether a body has a `return`, `break` or `continue`, so that the rest of its function or loop depends on it. */
export const leavesEarly = (body: readonly CMakeStatement[]): boolean =>
  body.flat().some(({ command, body: inner }) => /^(return|break|continue)$/.test(command.name) || leavesEarly(inner));
