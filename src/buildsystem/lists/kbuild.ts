// Lists the sources of the objects that Kbuild files name. The files are scanned and not interpreted, because a kernel
// has thousands of them.
import { remember } from "../../base/collections.js";
import { dirname } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { kbuildArchitectureFolder, makePlatformOf } from "../../toolchain/index.js";
import type { BuildFile, BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { absolute, child, resolve, resolveFrom } from "../paths.js";
import { ALWAYS, NEVER, type PresenceCondition } from "../presence-condition.js";
import { logicalLines, wordsIn } from "./tokens.js";

/** In `paths`, each folder's file has to come before the files of its subfolders. */
export function readKbuild(builder: BuildModelBuilder, paths: readonly string[]): void {
  const conditions = new KbuildConditions(builder);
  const root = dirname(builder.entry);
  const entered = new Map<string, PresenceCondition>([[root, ALWAYS]]);
  const conditionOf = (folder: string): PresenceCondition => {
    const architecture = /^arch\/([^/]+)$/.exec(folder)?.[1];
    if (architecture) return conditions.architecture(architecture);
    return (
      entered.get(folder) ??
      (folder === "" ? ALWAYS : conditionOf(dirname(folder)).and(conditions.unknown(`${folder}/`)))
    );
  };
  for (const path of paths) {
    const file = builder.open(path);
    if (!file) continue;
    const folder = dirname(path);
    const { items, lists } = itemsIn(builder, file, conditions);
    const reached = conditionOf(folder);
    const composites = new Map<string, PresenceCondition>();
    for (const { list, text, when } of items) {
      const condition = BUILT_LISTS.test(list) ? when : when.and(conditions.unknown(list));
      if (text.endsWith(".o"))
        composites.set(text.slice(0, -2), moreCertain(condition, composites.get(text.slice(0, -2))));
      // Folders in `core-y`, `drivers-y` and `libs-y`, which an architecture's makefile sets, are relative to the top.
      const inner = text.endsWith("/")
        ? resolveFrom(/^(core|drivers|libs)$/.test(list) ? root : folder, text)
        : undefined;
      if (inner !== undefined) entered.set(inner, moreCertain(reached.and(condition), entered.get(inner)));
    }
    for (const { list, text, at, when } of items) {
      if (text.endsWith("/")) continue;
      const owner = BUILT_LISTS.test(list) ? ALWAYS : (composites.get(list) ?? conditions.unknown(list));
      const stem = text.replace(/\.o$/, "");
      if (!lists.has(stem) || list === stem) listObject(builder, file, stem, at, reached.and(owner).and(when));
    }
    if (items.length === 0 && folder !== root) builder.markUnread(folder);
  }
}

export const KBUILD_LIST = /^[ \t]*obj-(y|m|\$[({]CONFIG_\w+[)}])\s*[:+]?=/m;
const ASSIGNMENT = /^\s*([^\s:=+?]+)\s*[:+?]?=/;
/** Matches `name-y`, `name-objs` and `name-$(CONFIG_X)`. */
const LIST_NAME = /^(.+?)-(y|m|objs|\$[({](CONFIG_\w+)[)}]|\$.*)$/;
const BUILT_LISTS = /^(obj|lib|core|drivers|libs|extra|always|head)$/;

interface KbuildItem {
  readonly list: string;
  readonly text: string;
  readonly at: BuildFileSpan;
  readonly when: PresenceCondition;
}

const moreCertain = (condition: PresenceCondition, other = NEVER): PresenceCondition =>
  other === NEVER || condition.truth > other.truth ? condition : other;

function listObject(
  builder: BuildModelBuilder,
  file: BuildFile,
  stem: string,
  at: BuildFileSpan,
  when: PresenceCondition,
): void {
  const folder = dirname(file.path);
  if (stem.includes("$")) return builder.markUnread(folder);
  const base = stem.includes("..") || stem.startsWith(".") ? resolveFrom(folder, stem) : child(folder, stem);
  if (base === undefined) return;
  const source = [".c", ".S", ".cc", ".cpp"].find((extension) => builder.tree.has(base + extension));
  if (source) return builder.addListing(base + source, at, when);
  // An object may also come from a rule, another language or another folder's list. So a missing source proves a stale
  // entry only in a file without rules and includes.
  const isPlain = !/^\S[^=\n]*:(?!=)|^\s*-?include\s/m.test(file.text.replace(/#.*/g, "")) && !/[./]/.test(stem);
  const hasOtherSource = builder.tree
    .filesIn(folder)
    .some((path) => path.startsWith(`${base}.`) && !path.endsWith(".h"));
  if (isPlain && !hasOtherSource) builder.addListing(`${base}.c`, at, when);
  else builder.addGenerated(resolve(absolute(folder), `${stem}.c`));
}

function itemsIn(
  builder: BuildModelBuilder,
  file: BuildFile,
  conditions: KbuildConditions,
): { items: KbuildItem[]; lists: Set<string> } {
  const lists = new Set<string>();
  const items: KbuildItem[] = [];
  const open: PresenceCondition[] = [];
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
    // A function such as `$(addprefix dir/, a.o)` may put a folder before the names that it is given.
    const isComputed = /\$\((addprefix|patsubst|foreach|wildcard|call)/.test(line.text);
    if (isComputed) builder.markUnread(dirname(file.path));
    for (const { text, at } of wordsIn(file, line, assignment[0].length)) {
      const isNamed =
        /\.o$|\/$/.test(text) &&
        !text.includes("%") &&
        !(isComputed && !builder.tree.has(child(dirname(file.path), text.replace(/o$/, "c"))));
      if (isNamed || (isProgram && builder.tree.has(child(dirname(file.path), `${text}.c`))))
        items.push({ list, text, at, when });
    }
  }
  return { items, lists };
}

/** Makes the presence conditions of a Kbuild tree. Tests with the same text share one branch. */
class KbuildConditions {
  private readonly known = new Map<string, PresenceCondition>();

  constructor(private readonly builder: BuildModelBuilder) {}

  unknown(label: string): PresenceCondition {
    return remember(this.known, label, () => this.builder.branches.unknown(label));
  }

  option(name: string): PresenceCondition {
    const value = this.builder.configuration.options.get(name);
    if (value === undefined) return this.unknown(name);
    return this.builder.branches.shared(value === true || value === "y" || value === "m" ? YES : NO, name);
  }

  architecture(name: string): PresenceCondition {
    const { options, platform } = this.builder.configuration;
    const chosen = options.get("ARCH") ?? makePlatformOf(platform)?.kbuildArchitecture;
    if (chosen === undefined) return this.unknown(`ARCH=${name}`);
    return this.builder.branches.shared(kbuildArchitectureFolder(String(chosen)) === name ? YES : NO, `ARCH=${name}`);
  }
}
