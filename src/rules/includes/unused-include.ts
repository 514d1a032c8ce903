import { uniqueBy } from "../../base/collections.js";
import { isHeaderName, isSourceName } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import { type Change, covers, type Project, suspectFilesOf } from "../../delta/index.js";
import { HARMLESS } from "../../diagnose/index.js";
import {
  closureFrom,
  type Inclusion,
  inclusionsIn,
  isForcedInclude,
  lineOf,
  targetOf,
} from "../../preprocess/index.js";
import { type FileInUnit, isNameable, usageOf } from "../../sema/index.js";
import {
  branchesAround,
  COMPUTED_INCLUDE,
  hasCode,
  identifiersIn,
  includedPath,
  spelling,
} from "../../syntax/index.js";
import { standardName } from "../../toolchain/index.js";
import { removeDirective } from "../fixes/includes.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const MAIN = '\nint main(void) { return puts("") < 0; }\n';
const FRAGMENT_NAME = /\.(inc|inl|ipp|tpp|tcc|def)(\.\w+)?$/;
/** Headers that code may need without spelling any of their names, for operators or for language features. */
const USED_IMPLICITLY =
  /^(iostream|[io]?(s|f)?stream|ios|iomanip|new|initializer_list|typeinfo|compare|coroutine|tuple|utility|version|ciso646|iso646\.h|features\.h|chrono|complex(\.h)?|tgmath\.h|sys\/types\.h)$/;

export const unusedInclude = defineRule({
  id: "unused-include",
  group: "Includes",
  severity: "notice",
  aliases: ["misc-include-cleaner"],
  docs: {
    summary: "The change adds an include, or removes its last use, and neither the file nor any includer needs it.",
    why: "It costs build time, and other files come to rely on it. Any doubt keeps an include: an operator, a specialization, a macro's body or a branch that is off.",
    fix: "Removes the line. That is unsafe in a public header, whose users we cannot see.",
    disableWhen: "You include headers for their side effects. `// IWYU pragma: keep` silences one line.",
    bad: { change: { "main.c": `#include <stdio.h>\n#include <string.h>\n${MAIN}` } },
    good: { change: { "main.c": `#include <stdio.h>\n${MAIN}` } },
  },
  *check(context) {
    const { project, change } = context;
    for (const file of uniqueBy(suspectFilesOf(context, "edited"), ({ instance }) => instance.path)) {
      const { suspect, unit, instance } = file;
      const { path, scan } = instance;
      // An umbrella header has no code, and exists to pass its includes on.
      const isUmbrella = instance.compiled.every((_, segment) => !hasCode(scan, segment));
      if (
        isUmbrella ||
        project.graph.isForced(path) ||
        unit.trace.hasUnreadableFile ||
        unit.enclosingScope(instance).isInsideDeclaration
      )
        continue;
      const vanished = change ? vanishedNames(change, path) : [];
      const inclusions = inclusionsIn(unit.trace, path).filter(
        (each) => each.from === instance && !isForcedInclude(each),
      );
      for (const inclusion of uniqueBy(inclusions, ({ include }) => include.name)) {
        const isSuspect =
          covers(suspect, lineOf(inclusion)) || vanished.some((name) => mayDeclare(file, inclusion, name));
        if (!isSuspect || isOwnHeader(inclusion, change)) continue;
        const usage = usageOf(project.graph, unit, inclusion);
        if (!usage || !usage.own()[Symbol.iterator]().next().done || !onlyDeclaresNames(file, inclusion)) continue;
        if (usage.others().length > 0 || mayServeUnseenFragment(project, path)) continue;
        const isPublic =
          !isSourceName(path) &&
          (/(^|\/)(include|public|api)\//.test(path) || project.commands.reaching(path).length === 0);
        yield {
          evidence: HARMLESS,
          message: `Nothing from ${code(spelling(inclusion.include))} is used here${isSourceName(path) ? "" : ", or by a file that includes this one"}. Remove the include.`,
          path,
          line: lineOf(inclusion),
          key: inclusion.include.name,
          fix: {
            safe: !isPublic && !mayBeNeededByLaterHeader(file, inclusion),
            title: "Remove the include",
            edits: [removeDirective(file, inclusion.directive)],
          },
        };
      }
    }
  },
});

/** Whether the header has the same stem as its includer, either now or before the change renamed one of them. */
function isOwnHeader(inclusion: Inclusion, change: Change | undefined): boolean {
  const namesOf = (path: string): string[] => [path, change?.basePathOf(path) ?? path].map(stem);
  const header = targetOf(inclusion);
  return header !== undefined && namesOf(header).some((name) => namesOf(inclusion.from.path).includes(name));
}

/** Whether a later header that we cannot see, from a library or another platform, may depend on this include. */
const mayBeNeededByLaterHeader = ({ unit: { command, trace } }: FileInUnit, { sequence }: Inclusion): boolean =>
  command.built !== YES ||
  trace.inclusions.some((each) => each.resolution.kind === "external" && each.sequence > sequence);

/**
 * Whether the file, or one that includes it, includes a piece of code that is not in the repository, such as a
 * generated `parser.inc` or `widget.moc`. Such a piece has no includes of its own, and may use any name.
 */
function mayServeUnseenFragment({ files, graph, resolver }: Project, path: string): boolean {
  const isUnseenFragment = (written: string): boolean => {
    const name = includedPath(written);
    const isFragmentName = /\.\w+$/.test(name) && (!isHeaderName(name) || FRAGMENT_NAME.test(name));
    return isFragmentName && !resolver.endingIn(name).some((each) => files.isIndexed(each));
  };
  return (
    files.includesOf(path).some(({ spelling }) => spelling === COMPUTED_INCLUDE) ||
    [...graph.reaching([path]).keys()].some((each) =>
      files.includesOf(each).some(({ spelling }) => isUnseenFragment(spelling)),
    )
  );
}

/** The identifiers on removed lines that the file no longer mentions. */
function vanishedNames(change: Change, path: string): string[] {
  const { base, head } = change;
  const { basePath, removed } = change.fileInHead(path) ?? {};
  const lines = basePath && removed ? [...removed].map((line) => base.files.lines(basePath)[line - 1] ?? "") : [];
  const words = new Set(lines.flatMap((line) => identifiersIn(line)));
  return [...words].filter((word) => !head.files.mentions(path, word) && base.files.mentions(basePath!, word));
}

function mayDeclare({ unit: { files, command } }: FileInUnit, { resolution }: Inclusion, name: string): boolean {
  if (resolution.kind === "project") return files.mentionTest(name)(resolution.path);
  return (
    resolution.kind === "standard" &&
    [name, `std::${name}`, `struct ${name}`].some((each) =>
      standardName(each, command.language)?.headers.includes(resolution.header),
    )
  );
}

/** Whether the include does nothing but declare names, so that it is unused if none of them is mentioned. */
function onlyDeclaresNames({ unit, instance }: FileInUnit, inclusion: Inclusion): boolean {
  const { files } = unit;
  const { resolution, directive, certainty } = inclusion;
  const guard = files.guard(instance.path);
  const followsCode = instance.compiled.some((_, segment) => segment <= directive && hasCode(instance.scan, segment));
  const isConditional = branchesAround(instance.scan, directive).some(
    (branch) => guard.kind !== "macro" || branch !== guard.open,
  );
  if (certainty !== YES || followsCode || isConditional || resolution.kind === "external") return false;
  // A later include that we cannot see may depend on this one, unless it is a library's header.
  if (
    unit.trace.inclusions.some(
      ({ resolution: later, sequence, include, from, directive: at }) =>
        later.kind === "external" &&
        sequence > inclusion.sequence &&
        (!include.angled || later.supplies === "anything" || (from === instance && hasCode(from.scan, at))),
    )
  )
    return false;
  if (resolution.kind === "standard") return !USED_IMPLICITLY.test(resolution.header);

  const { path, fault, isConfiguredTemplate, ambiguousWith } = resolution;
  if (
    fault ||
    isConfiguredTemplate ||
    ambiguousWith ||
    files.guard(path).kind === "none" ||
    /conf|port|pch|stdafx|prefix|compat/i.test(stem(path))
  )
    return false;
  const kept = closureFrom(unit.trace, [instance.path], [], inclusion).files;
  const brought = [...closureFrom(unit.trace, [path], [], inclusion).files].filter(
    (each) => each === path || !kept.has(each),
  );
  const [own] = unit.instancesOf(targetOf(inclusion)!);
  if (!own || !unit.outline(own).declarations.some(isNameable)) return false;
  return brought
    .flatMap((each) => unit.instancesOf(each))
    .every((each) => {
      const { declarations, usingDirectives, unparsedNames } = unit.outline(each);
      const hasEffect = declarations.some(
        ({ name, member, friend, specializes, kind, defines, type, static: isStatic, inline, template }) =>
          (name.startsWith("operator") && (!member || friend === true)) ||
          specializes !== undefined ||
          (defines === true &&
            !member &&
            (kind === "variable"
              ? !type?.operations.includes("const")
              : kind === "function" && !inline && !isStatic && !template)),
      );
      // If the class is declared elsewhere too, code may need its definition without naming it: to convert a pointer to
      // a base class, or to delete it.
      const completesClass = declarations.some(
        ({ kind, name, defines, member }) =>
          kind === "class" &&
          defines &&
          !member &&
          [...kept].some((other) => other !== instance.path && files.mentionTest(name)(other)),
      );
      const setsState = each.scan.directives.some(
        ({ kind, name, text }) =>
          (kind === "pragma" && text !== "once") ||
          kind === "undef" ||
          (kind === "define" && /^_.*SOURCE|^_FILE_OFFSET/.test(name)),
      );
      return !hasEffect && !completesClass && !setsState && usingDirectives.length === 0 && unparsedNames.length === 0;
    });
}
