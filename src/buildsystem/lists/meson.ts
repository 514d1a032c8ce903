// Lists the sources that Meson files name. Options are not evaluated, so whatever is under an `if` may be built.
import { dirname } from "../../base/paths.js";
import type { BuildFile } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { isHeader, isSource } from "../file-types.js";
import { absolute, child, resolve, resolveFrom } from "../paths.js";
import { ALWAYS, type PresenceCondition } from "../presence-condition.js";
import { listEndingWith, listNamed } from "./listings.js";
import { scriptTokens } from "./tokens.js";

export function readMeson(builder: BuildModelBuilder, paths: readonly string[]): void {
  const pending = new Map([[builder.entry, ALWAYS]]);
  const drain = (): void => {
    for (const [path, when] of pending) {
      const file = builder.hasOpened(path) ? undefined : builder.open(path);
      if (file) readFile(builder, file, when, (inner, condition) => pending.set(inner, condition));
      pending.delete(path);
    }
  };
  drain();
  for (const path of paths) pending.set(path, builder.branches.unknown(`subdir('${dirname(path)}')`));
  drain();
}

/** The functions whose file arguments are certainly compiled, provided that the call is reached. */
const COMPILES = /^(executable|(shared_|static_)?library|both_libraries|shared_module|files|)$/;
const ONLY_COPIES = /^(install_\w+|message|warning|error|exists|is_file)$/;

function readFile(
  builder: BuildModelBuilder,
  file: BuildFile,
  reached: PresenceCondition,
  enter: (path: string, when: PresenceCondition) => void,
): void {
  const folder = dirname(file.path);
  const tokens = scriptTokens(file);
  const blocks: PresenceCondition[] = [];
  const calls: { name: string; keyword: string }[] = [];
  const symbol = (index: number): string => (tokens[index]?.isString === false ? tokens[index].text : "");
  let outer = reached;
  /** True after the `?` of a conditional expression. */
  let inChoice = false;
  tokens.forEach(({ text, at, isString }, index) => {
    const call = calls.findLast(({ name }) => name !== "[");
    const when = blocks.at(-1) ?? outer;
    if (!isString) {
      const line = (): string => /.*/.exec(file.text.slice(at.start, at.start + 80))![0].trim();
      inChoice = text === "?" || (inChoice && (text !== "\n" || calls.length > 0));
      if (text === "if" || text === "foreach") blocks.push(outer.and(builder.branches.unknown(line())));
      else if (text === "endif" || text === "endforeach") blocks.pop();
      else if (text === "subdir_done") outer = outer.and(builder.branches.unknown("not subdir_done()"));
      else if (text === "run_command" || text === "subproject")
        builder.markUnread(text === "subproject" ? child(folder, "subprojects") : folder);
      else if ("([{".includes(text))
        calls.push({ name: text === "(" ? symbol(index - 1).replace(/\W/, "") : text, keyword: "" });
      else if (")]}".includes(text)) calls.pop();
      else if (call && symbol(index + 1) === ":") call.keyword = text;
      return;
    }
    if (call?.name === "subdir") enter(child(resolveFrom(folder, text) ?? folder, "meson.build"), when);
    else if (call?.keyword === "output" && (isSource(text) || isHeader(text)))
      builder.addGenerated(resolve(absolute(folder), text));
    else if (/^set(10|_quoted)?$/.test(call?.name ?? "") && symbol(index - 1) === "(") builder.macros.add(text);
    if (!isSource(text) || call?.keyword === "output" || ONLY_COPIES.test(call?.name ?? "")) return;
    const isJoined = symbol(index - 1) === "/" || call?.name === "join_paths" || text.startsWith("/");
    if (/[@\s]|^\.\w+$/.test(text) || (symbol(index - 1) === "+" && !isJoined)) builder.markUnread(folder);
    else if (isJoined) listEndingWith(builder, folder, text, at, when);
    else {
      const isSure = COMPILES.test(call?.name ?? "") && !inChoice;
      listNamed(builder, folder, text, at, isSure ? when : when.and(builder.branches.unknown(`the use of ${text}`)));
    }
  });
}
