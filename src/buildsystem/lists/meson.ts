// The sources that Meson files name. Options are not evaluated, so whatever stands under an `if` may be built.
import { dirname } from "../../base/paths.js";
import type { Draft } from "../draft.js";
import { isHeader, isSource } from "../file-types.js";
import { ALWAYS, type Guard } from "../guard.js";
import type { BuildFile } from "../origin.js";
import { absolute, child, follow, resolve } from "../paths.js";
import { listEndingWith, listNamed } from "./named.js";
import { scriptTokens } from "./tokens.js";

/** Calls whose files are surely compiled, if the call is reached. */
const COMPILES = /^(executable|(shared_|static_)?library|both_libraries|shared_module|files|)$/;
const ONLY_COPIES = /^(install_\w+|message|warning|error|exists|is_file)$/;

export function readMeson(draft: Draft, paths: readonly string[]): void {
  const pending = new Map([[draft.entry, ALWAYS]]);
  const drain = (): void => {
    for (const [path, when] of pending) {
      const file = draft.hasOpened(path) ? undefined : draft.open(path);
      if (file) readFile(draft, file, when, (inner, guard) => pending.set(inner, guard));
      pending.delete(path);
    }
  };
  drain();
  for (const path of paths) pending.set(path, draft.branches.unknown(`subdir('${dirname(path)}')`));
  drain();
}

function readFile(draft: Draft, file: BuildFile, reached: Guard, enter: (path: string, when: Guard) => void): void {
  const folder = dirname(file.path);
  const tokens = scriptTokens(file);
  const blocks: Guard[] = [];
  const calls: { name: string; keyword: string }[] = [];
  const symbol = (index: number): string => (tokens[index]?.isString === false ? tokens[index].text : "");
  let outer = reached;
  /** After the `?` of a conditional expression. */
  let inChoice = false;
  tokens.forEach(({ text, at, isString }, index) => {
    const call = calls.findLast(({ name }) => name !== "[");
    const when = blocks.at(-1) ?? outer;
    if (!isString) {
      const line = (): string => /.*/.exec(file.text.slice(at.start, at.start + 80))![0].trim();
      inChoice = text === "?" || (inChoice && (text !== "\n" || calls.length > 0));
      if (text === "if" || text === "foreach") blocks.push(outer.and(draft.branches.unknown(line())));
      else if (text === "endif" || text === "endforeach") blocks.pop();
      else if (text === "subdir_done") outer = outer.and(draft.branches.unknown("not subdir_done()"));
      else if (text === "run_command" || text === "subproject")
        draft.leaveUnread(text === "subproject" ? child(folder, "subprojects") : folder);
      else if ("([{".includes(text))
        calls.push({ name: text === "(" ? symbol(index - 1).replace(/\W/, "") : text, keyword: "" });
      else if (")]}".includes(text)) calls.pop();
      else if (call && symbol(index + 1) === ":") call.keyword = text;
      return;
    }
    if (call?.name === "subdir") enter(child(follow(folder, text) ?? folder, "meson.build"), when);
    else if (call?.keyword === "output" && (isSource(text) || isHeader(text)))
      draft.generate(resolve(absolute(folder), text));
    else if (/^set(10|_quoted)?$/.test(call?.name ?? "") && symbol(index - 1) === "(") draft.macros.add(text);
    if (!isSource(text) || call?.keyword === "output" || ONLY_COPIES.test(call?.name ?? "")) return;
    const isJoined = symbol(index - 1) === "/" || call?.name === "join_paths" || text.startsWith("/");
    if (/[@\s]|^\.\w+$/.test(text) || (symbol(index - 1) === "+" && !isJoined)) draft.leaveUnread(folder);
    else if (isJoined) listEndingWith(draft, folder, text, at, when);
    else {
      const isSure = COMPILES.test(call?.name ?? "") && !inChoice;
      listNamed(draft, folder, text, at, isSure ? when : when.and(draft.branches.unknown(`the use of ${text}`)));
    }
  });
}
