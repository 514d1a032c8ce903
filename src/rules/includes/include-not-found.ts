import { groupBy } from "../../base/collections.js";
import { globMatcher } from "../../base/globs.js";
import { dirname, isInside, join, relative, stem } from "../../base/paths.js";
import { MAYBE, NO, YES } from "../../base/truth.js";
import type { Link } from "../../buildsystem/index.js";
import type { Change, Project } from "../../delta/index.js";
import {
  isNowFetched,
  compileWitness,
  type Diagnostic,
  failsInEveryBuildSystem,
  type Failure,
  failure,
  findsOutsideHeader,
  includeFailure,
  isProven,
  linksLibraryOf,
  type SuspectInclusion,
  suspectInclusions,
  type Unknown,
  unknownsAmong,
  usesNamesOf,
} from "../../diagnose/index.js";
import { chainTo, type Include, inclusionsIn, isStandIn, targetOf } from "../../preprocess/index.js";
import { spelling } from "../../syntax/index.js";
import { respell, spellingFor } from "../fixes/includes.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, failsOrMayFail, onlyWhen } from "../words.js";

const HEADER = "#pragma once\n\nstruct Temperature { double celsius; };\n";
const main = (header: string): string => `#include "${header}"\n\nint main() { return Temperature{}.celsius > 0; }\n`;
const BASE = { "temp.h": HEADER, "main.cpp": main("temp.h") };

export const includeNotFound = defineRule({
  id: "include-not-found",
  group: "Includes",
  severity: "error / warning",
  docs: {
    summary: "An include should lead to a file of the repository, and does not.",
    symptom: "fatal error: temp.h: No such file or directory",
    why: "Its target was deleted or renamed, sits off the include path, or is spelt a letter away. Any other unknown header is taken to be external or generated, and nothing is said.",
    fix: "Corrects the path.",
    disableWhen: "Your build adds include paths that headerbot cannot read. Setting `include_dirs` is the better cure.",
    bad: { base: BASE, change: { "temp.h": null, "temperature.h": HEADER } },
    good: { base: BASE, change: { "temp.h": null, "temperature.h": HEADER, "main.cpp": main("temperature.h") } },
  },
  *check(context) {
    for (const occurrences of groupBy(
      suspectInclusions(context),
      ({ instance, line }) => `${line} ${instance.path}`,
    ).values()) {
      const diagnostics = occurrences.flatMap(
        (each) => (context.change && lostTarget(context.change, each)) ?? offPathOrMisspelt(context, each) ?? [],
      );
      // If a source of the default build finds the file, an unproven failure in another source is not reported.
      const isFound = occurrences.some(
        ({ unit, inclusion: { resolution } }) =>
          unit.command.built === YES && resolution.kind === "project" && !resolution.fault,
      );
      const diagnostic =
        diagnostics.find(({ evidence }) => isProven(evidence)) ?? (isFound ? undefined : diagnostics[0]);
      if (diagnostic) yield diagnostic;
    }
  },
});

/** `meant` is the file that the include should lead to. It is undefined if that file was deleted. */
function diagnosticFor(
  project: Project,
  found: SuspectInclusion,
  unknowns: readonly Unknown[],
  what: string,
  meant: string | undefined,
): Diagnostic {
  const right = meant === undefined ? undefined : spellingFor(project, found, meant);
  return describe(found, includeFailure(project, found, unknowns), what, right);
}

function describe(found: SuspectInclusion, evidence: Failure, what: string, right: Include | undefined): Diagnostic {
  const { unit, instance, inclusion, line } = found;
  const outcome = `${code(unit.command.path)} ${failsOrMayFail(evidence)} with "${code(inclusion.include.name)}: No such file or directory".${onlyWhen(found, inclusion.directive)}`;
  const fix = right && respell(found, inclusion, right);
  return {
    evidence,
    message: `${what} ${outcome} ${right ? `Write ${code(spelling(right))}.` : "Remove the include, or bring the file back."}`,
    path: instance.path,
    line,
    key: inclusion.include.name,
    names: [],
    fix,
    seenIn: [found],
  };
}

/** Reports an include that resolved in the base, and whose target the change deleted or moved. */
function lostTarget(change: Change, found: SuspectInclusion): Diagnostic | undefined {
  const { unit, instance, inclusion } = found;
  const { resolution, include } = inclusion;
  if (resolution.kind === "standard" || isOptional(found)) return undefined;
  // The resolver still finds a file. It may have inferred that from the repository's layout, though, where the compiler
  // would fail after a move.
  if (resolution.kind === "project" && (!resolution.fault || resolution.fault === "case"))
    return brokenByMove(change, found);
  const basePath = change.basePathOf(instance.path);
  const command = change.baseCommandOf(unit.command) ?? unit.command;
  const before = change.base.resolver.resolve(basePath ?? instance.path, include, command);
  if (before.kind !== "project" || before.fault || before.isConfiguredTemplate) return undefined;
  const now = change.headPathOf(before.path);
  if (now === before.path || (now !== undefined && /\.(in|cmake)$/.test(now))) return undefined;

  if (isIgnoredByGit(change.head, before.path) || (now === undefined && isNowFetched(change, before.path)))
    return undefined;

  // A library may have moved to a submodule or a package, or the changed build may now generate the file.
  const isFolderGone = change.head.files.indexedIn(dirname(before.path)).length === 0;
  const wasStandIn = isStandIn(before.path, instance.path, include.name);
  const isLibraryLinked = linksLibraryOf(unit.command, include.name);
  const mayBeExternal =
    change.base.ownership.isVendored(before.path) ||
    before.ambiguousWith !== undefined ||
    (include.angled && wasStandIn) ||
    (isLibraryLinked && !linksLibraryOf(command, include.name)) ||
    change.head.files.submodules.length > change.base.files.submodules.length;
  const mayNowBeGenerated = change.files.some(
    ({ path }) =>
      path &&
      change.head.builds.buildFiles.has(path) &&
      change.head.files.text(path).includes(stem(before.path)) &&
      now === undefined &&
      resolution.kind === "external" &&
      /generat|configure_file|custom_command|>\s*\$@/i.test(change.head.files.text(path)),
  );
  const isGenerated =
    change.head.builds.systems.some(({ generated }) => generated.some(({ path }) => path.endsWith(include.name))) ||
    (resolution.kind === "external" && resolution.supplies === "anything");
  if (now === undefined && (mayBeExternal || isGenerated || (isFolderGone && include.angled))) return undefined;
  const what = `${code(before.path)} was ${now === undefined ? "deleted" : `renamed to ${code(now)}`}, and this line still includes it.`;
  const editsBuild =
    change.buildMayDiffer && change.files.some(({ path }) => path && change.head.builds.buildFiles.has(path));
  const unknowns = unknownsAmong({
    "generated file": mayNowBeGenerated,
    "external header": now === undefined && ((isFolderGone && editsBuild) || isLibraryLinked),
    "build file": editsBuild && change.head.builds.skippedPartsFor([unit.command.path]).length > 0,
  });
  const diagnostic = diagnosticFor(change.head, found, unknowns, what, now);
  const cause = now === undefined ? { path: before.path, side: "base" as const } : { path: now };
  return {
    ...diagnostic,
    related: [{ ...cause, line: 1, message: now === undefined ? "The deleted file." : "The renamed file." }],
    isComparedWithBase: true,
  };
}

/** Whether the file tests for this header with `__has_include`. */
const isOptional = ({ instance, inclusion }: SuspectInclusion): boolean =>
  instance.scan.directives.some(({ text }) => text.includes("__has_include") && text.includes(inclusion.include.name));

/** Whether `.gitignore` lists the file. Each developer then writes their own copy, as with a header of secrets. */
function isIgnoredByGit({ files }: Project, path: string): boolean {
  return [...new Set(["", dirname(path)])].some((dir) => {
    const list = join(dir, ".gitignore")!;
    const patterns = (files.has(list) ? files.lines(list) : [])
      .map((line) => line.trim())
      .filter((line) => /^[^#!]/.test(line));
    return globMatcher(patterns.map((each) => (/\/./.test(each) ? each : `**/${each}`)))(relative(dir, path));
  });
}

/** Reports a relative include that no longer resolves, because the includer or its target moved. */
function brokenByMove(change: Change, found: SuspectInclusion): Diagnostic | undefined {
  const { unit, instance, inclusion } = found;
  const { name, angled } = inclusion.include;
  const basePath = change.basePathOf(instance.path);
  if (angled || basePath === undefined) return undefined;
  const old = join(dirname(basePath), name) ?? "";
  const target = change.base.files.has(old) ? change.headPathOf(old) : undefined;
  // A name without `../` may still be found on the include path. It is reported only if there are no build files and
  // several files now match it.
  const isAmbiguous = change.head.resolver.endingIn(name).length > 1 && change.head.builds.hasNoBuildFiles;
  if ((!name.startsWith("../") && !isAmbiguous) || (basePath === instance.path && target === old)) return undefined;
  const dirs = [dirname(instance.path), ...change.head.resolver.searchPath(unit.command)];
  if (target === undefined || dirs.some((dir) => change.head.files.locate(join(dir, name)))) return undefined;
  const what = `After the move, ${code(spelling(inclusion.include))} no longer leads to ${code(target)}.`;
  const right = { name: relative(dirname(instance.path), target) };
  const unknowns = unknownsAmong({ "include path": !name.startsWith("../") || !change.head.builds.hasNoBuildFiles });
  const evidence = { ...failure(compileWitness(found, inclusion.directive)), unknowns };
  return { ...describe(found, evidence, what, right), isComparedWithBase: true };
}

/** Reports an include whose file is in the repository, but is off the include path or is spelt slightly differently. */
function offPathOrMisspelt(context: RuleContext, found: SuspectInclusion): Diagnostic | undefined {
  const { project } = context;
  const { unit, instance, inclusion } = found;
  const { resolution, include } = inclusion;
  const isBehindFault = chainTo(instance).some((each) => each.resolution.kind === "project" && each.resolution.fault);
  if (
    isBehindFault ||
    resolution.kind !== "project" ||
    (resolution.fault !== "offPath" && resolution.fault !== "misspelt")
  )
    return undefined;
  // A system header may share its name with an unrelated file of the repository, so require a sign that ours is meant.
  const target = targetOf(inclusion)!;
  // A file that also includes ours by a path that works means another header here.
  const findsOurs = inclusionsIn(unit.trace, instance.path).some(
    (each) => each.resolution.kind === "project" && !each.resolution.fault && each.resolution.path === target,
  );
  if (findsOurs && (resolution.fault === "misspelt" || include.angled || unit.command.flags.hasOutsideDirs))
    return undefined;
  const isOwnHeader = stem(target) === stem(instance.path) && !include.angled;
  if (!(isOwnHeader || usesNamesOf(project, instance.path, target, unit)) || !failsInEveryBuildSystem(project, found))
    return undefined;
  if (resolution.fault === "misspelt")
    return diagnosticFor(
      project,
      found,
      ["external header"],
      `No file is called ${code(include.name)}, and this one uses names from ${code(target)}.`,
      target,
    );
  if (project.ownership.isVendored(target) || unit.command.built === NO) return undefined;
  // An include under `#ifdef BAZEL_BUILD` is meant for the include path of the other build system.
  const hasOtherSystem = project.commands.of(unit.command.path).some(({ system }) => system !== unit.command.system);
  if (hasOtherSystem && inclusion.certainty !== YES) return undefined;
  // An installed package, perhaps of this same project, adds its own include path.
  const isPackage = ({ kind, name, active }: Link): boolean =>
    kind === "library" && active !== NO && name.includes("::") && name !== "Threads::Threads";
  if (
    unit.command.target?.links.some(isPackage) &&
    (include.name.includes("/") || !isInside(target, dirname(unit.command.system!.entry)))
  )
    return undefined;
  const isOutside = findsOutsideHeader(context, found, target);
  if (isOutside === YES) return undefined;
  const unknowns = unknownsAmong({
    "include path": !unit.command.flags.includeDirsComplete,
    "external header":
      isOutside === MAYBE || (include.angled && unit.command.target?.links.some(({ kind }) => kind === "library")),
  });
  return diagnosticFor(
    project,
    found,
    unknowns,
    `${code(target)} is not found as ${code(spelling(include))}, since its folder is not on the include path.`,
    target,
  );
}
