// Finds the loops in a CMake function that only put together text for a message or a written file, such as a pkg-config
// file. Such loops run at every call and often take most of the time to read a project, so the interpreter skips them
// and takes their results as unknown.
import { writtenAt } from "../build-file.js";
import type { CMakeStatement, CommandInvocation } from "./parse.js";

/** The output-only loops in a function's body, each with the variables that it sets. */
export function outputOnlyLoopsIn(body: readonly CMakeStatement[]): Map<CommandInvocation, string[]> {
  const all = commandsIn(body);
  const loops = new Map<CommandInvocation, string[]>();
  const visit = (statement: CMakeStatement): void => {
    const results = statement[0]!.command.name === "foreach" ? outputOnlyResults(statement, all) : undefined;
    if (results) loops.set(statement[0]!.command, results);
    else for (const clause of statement) clause.body.forEach(visit);
  };
  if (all.length <= MAX_COMMANDS && all.some(onlyWrites)) body.forEach(visit);
  return loops;
}

const CONTROL = /^(if|elseif|else|foreach|break|continue|message)$/;

const wordsOf = ({ args }: CommandInvocation): string[] => args.map(({ at }) => writtenAt(at));
const commandsIn = (body: readonly CMakeStatement[]): CommandInvocation[] =>
  body.flat().flatMap((clause) => [clause.command, ...commandsIn(clause.body)]);

/** The local variable that a command sets, or `undefined` if the command may do anything else. */
function assignedBy(command: CommandInvocation): string | undefined {
  const words = wordsOf(command);
  const form = `${command.name} ${words[0]} ${words[1]}`;
  let name: string | undefined;
  if (command.name === "set") name = words.includes("PARENT_SCOPE") || words.includes("CACHE") ? undefined : words[0];
  else if (/^(list|string) (APPEND|PREPEND|CONCAT) /.test(form)) name = words[1];
  else if (form.startsWith("string REPLACE ")) name = words[3];
  else if (form === "string REGEX REPLACE") name = words[4];
  return name !== undefined && /^\w+$/.test(name) ? name : undefined;
}

const onlyWrites = (command: CommandInvocation): boolean =>
  command.name === "message" ||
  (command.name === "file" && /^(WRITE|APPEND|GENERATE|CONFIGURE)$/.test(wordsOf(command)[0] ?? ""));

/** Longer functions are not searched, because the search takes quadratic time. */
const MAX_COMMANDS = 500;

function outputOnlyResults(loop: CMakeStatement, all: readonly CommandInvocation[]): string[] | undefined {
  const inside = new Set(commandsIn([loop]));
  const assigned = [...inside].filter(({ name }) => !CONTROL.test(name)).map(assignedBy);
  if (assigned.includes(undefined)) return undefined;
  const item = wordsOf(loop[0]!.command)[0];
  const results = [...new Set(assigned as string[])].filter((name) => name !== item);
  const outside = all.filter((command) => !inside.has(command) && !results.includes(assignedBy(command) ?? ""));
  const isOnlyWritten = (name: string): boolean => {
    const mention = new RegExp(`\\b${name}\\b`);
    const readers = outside.filter((command) => wordsOf(command).some((word) => mention.test(word)));
    return readers.length > 0 && readers.every(onlyWrites);
  };
  return results.every(isOnlyWritten) ? results : undefined;
}
