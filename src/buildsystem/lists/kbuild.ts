// The objects that Kbuild files name. The lists are scanned and not interpreted, since a kernel has thousands of them.
import { remember } from "../../base/collections.js";
import { dirname } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { kbuildArchitectureFolder, makePlatformOf } from "../../toolchain/make-platform.js";
import type { Draft } from "../draft.js";
import { ALWAYS, type Guard, NEVER } from "../guard.js";
import type { BuildFile, Origin } from "../origin.js";
import { absolute, child, follow, resolve } from "../paths.js";
import { logicalLines, wordsIn } from "./tokens.js";

export const KBUILD_LIST = /^[ \t]*obj-(y|m|\$[({]CONFIG_\w+[)}])\s*[:+]?=/m;
const ASSIGNMENT = /^\s*([^\s:=+?]+)\s*[:+?]?=/;
/** `name-y`, `name-objs` and `name-$(CONFIG_X)`. */
const LIST_NAME = /^(.+?)-(y|m|objs|\$[({](CONFIG_\w+)[)}]|\$.*)$/;
const BUILT_LISTS = /^(obj|lib|core|drivers|libs|extra|always|head)$/;

interface Item {
  readonly list: string;
  readonly text: string;
  readonly at: Origin;
  readonly when: Guard;
}

/** `paths` has each folder's file before those of the folders in it. */
export function readKbuild(draft: Draft, paths: readonly string[]): void {
  const conditions = new Conditions(draft);
  const root = dirname(draft.entry);
  const entered = new Map<string, Guard>([[root, ALWAYS]]);
  const guardOf = (folder: string): Guard => {
    const architecture = /^arch\/([^/]+)$/.exec(folder)?.[1];
    if (architecture) return conditions.architecture(architecture);
    return (
      entered.get(folder) ?? (folder === "" ? ALWAYS : guardOf(dirname(folder)).and(conditions.unknown(`${folder}/`)))
    );
  };
  for (const path of paths) {
    const file = draft.open(path);
    if (!file) continue;
    const folder = dirname(path);
    const { items, lists } = itemsIn(draft, file, conditions);
    const reached = guardOf(folder);
    const composites = new Map<string, Guard>();
    for (const { list, text, when } of items) {
      const guard = BUILT_LISTS.test(list) ? when : when.and(conditions.unknown(list));
      if (text.endsWith(".o")) composites.set(text.slice(0, -2), surer(guard, composites.get(text.slice(0, -2))));
      // The lists of an architecture's own makefile start from the top.
      const inner = text.endsWith("/") ? follow(/^(core|drivers|libs)$/.test(list) ? root : folder, text) : undefined;
      if (inner !== undefined) entered.set(inner, surer(reached.and(guard), entered.get(inner)));
    }
    for (const { list, text, at, when } of items) {
      if (text.endsWith("/")) continue;
      const owner = BUILT_LISTS.test(list) ? ALWAYS : (composites.get(list) ?? conditions.unknown(list));
      const stem = text.replace(/\.o$/, "");
      if (!lists.has(stem) || list === stem) listObject(draft, file, stem, at, reached.and(owner).and(when));
    }
    if (items.length === 0 && folder !== root) draft.leaveUnread(folder);
  }
}

const surer = (guard: Guard, other = NEVER): Guard => (other === NEVER || guard.truth > other.truth ? guard : other);

function listObject(draft: Draft, file: BuildFile, stem: string, at: Origin, when: Guard): void {
  const folder = dirname(file.path);
  if (stem.includes("$")) return draft.leaveUnread(folder);
  const base = stem.includes("..") || stem.startsWith(".") ? follow(folder, stem) : child(folder, stem);
  if (base === undefined) return;
  const source = [".c", ".S", ".cc", ".cpp"].find((extension) => draft.tree.has(base + extension));
  if (source) return draft.list(base + source, at, when);
  // Rules, other languages and lists of other folders make objects too, so absence proves a stale entry only in a plain file.
  const isPlain = !/^\S[^=\n]*:(?!=)|^\s*-?include\s/m.test(file.text.replace(/#.*/g, "")) && !/[./]/.test(stem);
  const hasOtherSource = draft.tree.filesIn(folder).some((path) => path.startsWith(`${base}.`) && !path.endsWith(".h"));
  if (isPlain && !hasOtherSource) draft.list(`${base}.c`, at, when);
  else draft.generate(resolve(absolute(folder), `${stem}.c`));
}

function itemsIn(draft: Draft, file: BuildFile, conditions: Conditions): { items: Item[]; lists: Set<string> } {
  const lists = new Set<string>();
  const items: Item[] = [];
  const open: Guard[] = [];
  for (const line of logicalLines(file)) {
    const assignment = ASSIGNMENT.exec(line.text);
    if (!assignment) {
      const [, directive, operand = ""] = /^\s*(ifn?def|ifn?eq|else|endif)\b\s*(.*)/.exec(line.text) ?? [];
      if (directive === undefined) continue;
      if (directive === "else" || directive === "endif") open.pop();
      if (directive === "endif") continue;
      const test =
        directive === "ifdef"
          ? conditions.option(operand.trim())
          : conditions.unknown(`${directive} ${operand}`.trim());
      open.push((open.at(-1) ?? ALWAYS).and(test));
      continue;
    }
    const [, list = assignment[1]!, suffix, option] = LIST_NAME.exec(assignment[1]!) ?? [];
    if (suffix !== undefined) lists.add(list);
    const isProgram = /^(hostprogs|userprogs)/.test(list);
    if (
      /FLAGS|^(targets|clean)|SANITIZE|INSTRUMENT|GCOV|OBJECT_FILES/i.test(list) ||
      !(isProgram || /\.o\b|\/(\s|$)/.test(line.text))
    )
      continue;
    const test = option
      ? conditions.option(option)
      : /^(y|m|objs)$/.test(suffix ?? "") && !isProgram
        ? ALWAYS
        : conditions.unknown(assignment[1]!);
    const when = (open.at(-1) ?? ALWAYS).and(test);
    // A function may put a folder before the names that it is given.
    const isComputed = /\$\((addprefix|patsubst|foreach|wildcard|call)/.test(line.text);
    if (isComputed) draft.leaveUnread(dirname(file.path));
    for (const { text, at } of wordsIn(file, line, assignment[0].length)) {
      const isNamed =
        /\.o$|\/$/.test(text) &&
        !text.includes("%") &&
        !(isComputed && !draft.tree.has(child(dirname(file.path), text.replace(/o$/, "c"))));
      if (isNamed || (isProgram && draft.tree.has(child(dirname(file.path), `${text}.c`))))
        items.push({ list, text, at, when });
    }
  }
  return { items, lists };
}

/** One branch for each distinct condition. */
class Conditions {
  private readonly known = new Map<string, Guard>();

  constructor(private readonly draft: Draft) {}

  unknown(label: string): Guard {
    return remember(this.known, label, () => this.draft.branches.unknown(label));
  }

  option(name: string): Guard {
    const value = this.draft.configuration.options.get(name);
    if (value === undefined) return this.unknown(name);
    return this.draft.branches.shared(value === true || value === "y" || value === "m" ? YES : NO, name);
  }

  architecture(name: string): Guard {
    const { options, platform } = this.draft.configuration;
    const chosen = options.get("ARCH") ?? makePlatformOf(platform)?.kbuildArchitecture;
    if (chosen === undefined) return this.unknown(`ARCH=${name}`);
    return this.draft.branches.shared(kbuildArchitectureFolder(String(chosen)) === name ? YES : NO, `ARCH=${name}`);
  }
}
