// Parses a recipe's call of `$(MAKE)` into its folder, makefile, goals and variables.
import { isKnown, literal, type Word } from "../conditional-text.js";
import { resolve } from "../paths.js";
import { ALWAYS, mayBeActive } from "../presence-condition.js";
import type { Makefile } from "./makefile.js";
import type { SimpleCommand } from "./script.js";
import { type MakeScope, type MakeVariable, simpleVariable } from "./variables.js";

export function subMakeOf(makefile: Makefile, command: SimpleCommand, variables: MakeScope): SubMake {
  const { expander } = makefile;
  const inherited = new Map<string, MakeVariable>(
    [...makefile.commandLine.inherited].filter(([, { origin }]) => origin === "command line"),
  );
  const exported = makefile.exportsAll
    ? makefile.variables
        .entries()
        .flatMap(([name, { origin }]) => (origin === "file" && /^(?!MAKE|CURDIR)\w+$/.test(name) ? name : []))
    : makefile.exported;
  for (const name of exported) {
    if (!inherited.has(name))
      inherited.set(
        name,
        simpleVariable(
          expander.within(ALWAYS, () => expander.lookUp(name), variables),
          "environment",
        ),
      );
  }
  let [folder, file, option] = [command.folder, "", ""];
  const goals: Word[] = [];
  for (const word of command.args.map((arg) => ({ ...arg, when: arg.when.given(command.when) }))) {
    const [, key, operand = ""] = /^(-C|-f|--directory=|--file=|[\w.]+=)(.*)/s.exec(option + word.text) ?? [];
    if (key !== undefined && !mayBeActive(word)) continue;
    option = key?.length === 2 && key.startsWith("-") && operand === "" ? key : "";
    if (key === "-C" || key === "--directory=") folder = resolve(folder, operand || ".");
    else if (key === "-f" || key === "--file=") file = operand;
    else if (key !== undefined)
      inherited.set(key.slice(0, -1), simpleVariable(literal(operand, word.at), "command line"));
    else if (!/^(-|\d+$)/.test(word.text) && isKnown(word.text)) goals.push(word);
  }
  return { folder, file, goals, inherited };
}

interface SubMake {
  /** The absolute folder that the sub-make runs in. */
  readonly folder: string;
  /** The value of `-f`, or `""` when Make looks for its default file names. */
  readonly file: string;
  readonly goals: readonly Word[];
  readonly inherited: ReadonlyMap<string, MakeVariable>;
}
