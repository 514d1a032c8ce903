// Reads the `compile_commands.json` that a project's own build wrote.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";

export interface Compilation {
  readonly directory: string;
  /** The source's absolute path. */
  readonly file: string;
  readonly compiler: string;
  /** The arguments that decide what the source means, without the source itself. */
  readonly flags: readonly string[];
  /** The object that the build writes. Its path usually names the target. */
  readonly output: string;
}

const databaseSchema = z.array(
  z.object({
    directory: z.string(),
    file: z.string(),
    arguments: z.array(z.string()).optional(),
    command: z.string().default(""),
  }),
);

const LAUNCHER = /(^|\/)(ccache|sccache|distcc)$/;
const OUTPUT_FLAG_WITH_VALUE = /^-(o|MF|MT|MQ)$/;
/** Flags about output, warnings and optimization. `-Wp,` passes flags to the preprocessor, so it stays. */
const REPLACED_FLAG = /^-(c$|o.|M|O|g|W(?!p,)|pedantic|flto|fdiagnostics-|fprofile-|ftest-coverage|-coverage)/;

export function readCompileDatabase(path: string): Compilation[] {
  const entries = databaseSchema.safeParse(JSON.parse(readFileSync(path, "utf8")));
  if (!entries.success) throw new Error(`${path} is not a compile database.`);
  return entries.data.map((entry) => {
    const directory = resolve(dirname(path), entry.directory);
    const file = resolve(directory, entry.file);
    const words = entry.arguments ?? splitCommand(entry.command);
    const [compiler, ...rest] = LAUNCHER.test(words[0] ?? "") ? words.slice(1) : words;
    if (!compiler) throw new Error(`${path} has no command for ${entry.file}.`);
    const flags = rest.filter(
      (word, at) =>
        !OUTPUT_FLAG_WITH_VALUE.test(word) &&
        !OUTPUT_FLAG_WITH_VALUE.test(rest[at - 1] ?? "") &&
        !REPLACED_FLAG.test(word) &&
        resolve(directory, word) !== file,
    );
    return { directory, file, compiler, flags, output: rest.find((_, at) => rest[at - 1] === "-o") ?? "" };
  });
}

/** Splits a command into words as the shell does, with its quotes and backslashes. Nothing is expanded. */
function splitCommand(command: string): string[] {
  const unquote = (word: string): string =>
    word.replace(
      /\\(.)|'([^']*)'|"((?:\\.|[^"\\])*)"/g,
      (_, escaped?: string, single?: string, double?: string) =>
        escaped ?? single ?? double!.replace(/\\(["\\$`])/g, "$1"),
    );
  return (command.match(/(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|[^\s\\'"])+/g) ?? []).map(unquote);
}
