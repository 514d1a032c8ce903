import { take, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Change } from "../../delta/change.js";
import { covers, readingsOf } from "../../delta/suspect.js";
import { HARMLESS } from "../../diagnose/evidence.js";
import { type Inclusion, lineOf, targetOf } from "../../preprocess/file-instance.js";
import { closureFrom, inclusionsIn } from "../../preprocess/include-closure.js";
import { isNameable } from "../../sema/exports.js";
import { relianceOn } from "../../sema/include-usage.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { branchesAround, hasCode, spelling } from "../../syntax/directives.js";
import { identifiersIn } from "../../syntax/lexer.js";
import { standardName } from "../../toolchain/standard-library.js";
import { replaceDirective } from "../fixes/includes.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const MAIN = '\nint main(void) { return puts("") < 0; }\n';
/** These are needed for operators, or for what the language itself does, with no name spelt. */
const SILENT =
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
  *check(subject) {
    const { project, change } = subject;
    for (const reading of uniqueBy(readingsOf(subject, "edited"), ({ visit }) => visit.path)) {
      const { suspect, translation, visit } = reading;
      const { path, scan } = visit;
      const isUmbrella = visit.states.every((_, segment) => !hasCode(scan, segment));
      if (
        isUmbrella ||
        project.graph.isForced(path) ||
        translation.replay.foreign ||
        translation.surroundings(visit).nested
      )
        continue;
      const vanished = change ? vanishedNames(change, path) : [];
      const inclusions = inclusionsIn(translation.replay, path).filter(
        (each) => each.from === visit && each.directive >= 0,
      );
      for (const inclusion of uniqueBy(inclusions, ({ include }) => include.name)) {
        const isSuspect =
          covers(suspect, lineOf(inclusion)) || vanished.some((name) => mayDeclare(reading, inclusion, name));
        if (!isSuspect || isOwnHeader(inclusion, change) || !isJudgedByNames(reading, inclusion)) continue;
        const reliance = relianceOn(project.graph, translation, inclusion);
        if (!reliance || take(reliance.own(), 1).length > 0 || reliance.others()?.length !== 0) continue;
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
            safe: !isPublic && !mayBeLeantOn(reading, inclusion),
            title: "Remove the include",
            edits: [replaceDirective(reading, inclusion.directive)],
          },
        };
      }
    }
  },
});

/** A file and a header of one name belong together, and still do when the change renames one of them. */
function isOwnHeader(inclusion: Inclusion, change: Change | undefined): boolean {
  const namesOf = (path: string): string[] => [path, change?.basePathOf(path) ?? path].map(stem);
  const header = targetOf(inclusion);
  return header !== undefined && namesOf(header).some((name) => namesOf(inclusion.from.path).includes(name));
}

/** Another platform's headers, or a library's, may need what comes before them. */
const mayBeLeantOn = ({ translation: { unit, replay } }: FileInUnit, { time }: Inclusion): boolean =>
  unit.built !== YES || replay.inclusions.some((each) => each.resolution.kind === "unseen" && each.time > time);

/** The words of removed lines that the file no longer has. */
function vanishedNames(change: Change, path: string): string[] {
  const { base, head } = change;
  const { basePath, removed } = change.ofHead(path) ?? {};
  const lines = basePath && removed ? [...removed].map((line) => base.files.lines(basePath)[line - 1] ?? "") : [];
  const words = new Set(lines.flatMap((line) => identifiersIn(line)));
  return [...words].filter((word) => !head.files.mentions(path, word) && base.files.mentions(basePath!, word));
}

function mayDeclare({ translation: { files, unit } }: FileInUnit, { resolution }: Inclusion, name: string): boolean {
  if (resolution.kind === "project") return files.mentionTest(name)(resolution.path);
  return (
    resolution.kind === "standard" &&
    [name, `std::${name}`, `struct ${name}`].some((each) =>
      standardName(each, unit.language)?.headers.includes(resolution.header),
    )
  );
}

/** Whether all that the include does is to declare names. */
function isJudgedByNames({ translation, visit }: FileInUnit, inclusion: Inclusion): boolean {
  const { files } = translation;
  const { resolution, directive, truth } = inclusion;
  const guard = files.guard(visit.path);
  const followsCode = visit.states.some((_, segment) => segment <= directive && hasCode(visit.scan, segment));
  const isConditional = branchesAround(visit.scan, directive).some(
    (branch) => guard.kind !== "macro" || branch !== guard.open,
  );
  if (truth !== YES || followsCode || isConditional || resolution.kind === "unseen") return false;
  // A header that we cannot see, below it, may lean on it.
  if (
    translation.replay.inclusions.some(
      (each) => each.resolution.kind === "unseen" && each.time > inclusion.time && !each.include.angled,
    )
  )
    return false;
  if (resolution.kind === "standard") return !SILENT.test(resolution.header);

  const { path, fault, template, rivals } = resolution;
  if (
    fault ||
    template ||
    rivals ||
    files.guard(path).kind === "none" ||
    /conf|port|pch|stdafx|prefix|compat/i.test(stem(path))
  )
    return false;
  const kept = closureFrom(translation.replay, [visit.path], [], inclusion).files;
  const brought = [...closureFrom(translation.replay, [path], [], inclusion).files].filter(
    (each) => each === path || !kept.has(each),
  );
  const [own] = translation.visitsOf(targetOf(inclusion)!);
  if (!own || !translation.outline(own).declarations.some(isNameable)) return false;
  return brought
    .flatMap((each) => translation.visitsOf(each))
    .every((each) => {
      const { declarations, usingDirectives, hazy } = translation.outline(each);
      const hasEffect = declarations.some(
        ({ name, member, friend, specializes, kind, defines, type, static: isStatic, inline, template }) =>
          (name.startsWith("operator") && (!member || friend === true)) ||
          specializes !== undefined ||
          (defines === true &&
            !member &&
            (kind === "variable"
              ? !type?.layers.includes("const")
              : kind === "function" && !inline && !isStatic && !template)),
      );
      // A pointer to a class that is declared elsewhere converts to its base, or is deleted, with no name from here.
      const completes = declarations.some(
        ({ kind, name, defines, member }) =>
          kind === "class" &&
          defines &&
          !member &&
          [...kept].some((other) => other !== visit.path && files.mentionTest(name)(other)),
      );
      const setsState = each.scan.directives.some(
        ({ kind, name, text }) =>
          (kind === "pragma" && text !== "once") ||
          kind === "undef" ||
          (kind === "define" && /^_.*SOURCE|^_FILE_OFFSET/.test(name)),
      );
      return !hasEffect && !completes && !setsState && usingDirectives.length === 0 && hazy.length === 0;
    });
}
