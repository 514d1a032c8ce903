import { groupBy } from "../../base/collections.js";
import { basename, dirname, stem } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import {
  type Diagnostic,
  failsInEveryBuildSystem,
  HAZARD,
  includeFailure,
  isProven,
  linksLibraryOf,
  mostSevere,
  type SuspectInclusion,
  suspectInclusions,
  usesNamesOf,
  workedInBase,
} from "../../diagnose/index.js";
import { type Include, isAbsolute } from "../../preprocess/index.js";
import { spelling } from "../../syntax/index.js";
import { isStandardHeader, toolchainOf } from "../../toolchain/index.js";
import { respell, spellingFor } from "../fixes/includes.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = { "net/socket.h": "#pragma once\n\nstruct Socket { int port; };\n" };
const main = (header: string): Record<string, string> => ({
  "main.cpp": `#include "${header}"\n\nint main() { return Socket{}.port; }\n`,
});

export const includePath = defineRule({
  id: "include-path",
  group: "Includes",
  severity: "error / warning",
  aliases: ["clang-diagnostic-nonportable-include-path"],
  docs: {
    summary: "An include is spelt in a way that finds its file only on some machines.",
    symptom: "fatal error: Net/socket.h: No such file or directory",
    why: "Windows and macOS forgive the wrong letter case, and Windows a backslash; Linux does neither. An absolute path holds on one machine. `<>` does not search the includer's own folder.",
    fix: "Corrects the spelling.",
    disableWhen: "Your build creates aliases for the other spellings.",
    bad: { base: BASE, change: main("Net/socket.h") },
    good: { base: BASE, change: main("net/socket.h") },
  },
  *check(context) {
    for (const occurrences of groupBy(
      suspectInclusions(context),
      ({ instance, line }) => `${line} ${instance.path}`,
    ).values()) {
      const diagnostics = occurrences.flatMap((each) => diagnosticFor(context, each) ?? []);
      if (diagnostics.length > 0) yield mostSevere(diagnostics);
    }
  },
});

interface PathFlaw {
  readonly what: string;
  /** The correct spelling, if one is known. */
  readonly right?: Include;
  /** True if the include fails wherever the file system is case-sensitive. */
  readonly fails: boolean;
}

function diagnosticFor({ project, change }: RuleContext, found: SuspectInclusion): Diagnostic | undefined {
  const { unit, instance, inclusion, line } = found;
  const flaw = flawOf(project, found);
  if (!flaw) return undefined;
  // If the base builds with the same spelling, the project is built where it works.
  const isRejected =
    flaw.fails && !toolchainOf(unit.command.platform).ignoresCase && !(change && workedInBase(change, found));
  const evidence = isRejected ? includeFailure(project, found) : HAZARD;
  const outcome = isProven(evidence)
    ? ` ${code(unit.command.path)} fails with "${code(inclusion.include.name)}: No such file or directory".`
    : onlyWhen(found, inclusion.directive);
  return {
    evidence,
    message: `${code(spelling(inclusion.include))} ${flaw.what}.${outcome} ${flaw.right ? `Write ${code(spelling(flaw.right))}.` : "Name it from a folder on the include path."}`,
    path: instance.path,
    line,
    key: inclusion.include.name,
    names: [],
    fix: flaw.right && respell(found, inclusion, flaw.right),
    seenIn: [found],
  };
}

function flawOf(project: Project, found: SuspectInclusion): PathFlaw | undefined {
  const { unit, instance, inclusion } = found;
  const { command } = unit;
  const { resolution, include } = inclusion;
  const { name, angled } = include;
  const target = resolution.kind === "project" ? resolution.path : undefined;
  // `//'NAME'` is not an absolute path: it names a data set on z/OS.
  if (isAbsolute(name) && !name.startsWith("//'")) {
    const system = name.replace(/^.*\/include\//, "");
    const right = target
      ? spellingFor(project, found, target)
      : isStandardHeader(system, command.language)
        ? { name: system, angled: true }
        : undefined;
    return { what: "is an absolute path, which holds on one machine only", right, fails: /^[A-Za-z]:/.test(name) };
  }
  if (name.includes("\\") && resolution.kind !== "external") {
    const right =
      resolution.kind === "project" && resolution.fault === "case"
        ? spellingFor(project, found, resolution.path)
        : { name: name.replace(/\\+/g, "/"), angled };
    return { what: "separates folders with a backslash, which only Windows understands", right, fails: true };
  }
  if (resolution.kind !== "project" || !target) return undefined;

  // A system header may differ from the project's wrapper only in case, so look for a sign that ours is meant.
  const isMeant = (): boolean =>
    usesNamesOf(project, instance.path, target, unit) ||
    stem(target).toLowerCase() === stem(instance.path).toLowerCase();
  const mayBeOutside = angled === true || command.flags.hasOutsideDirs === true;
  if (resolution.fault === "case" && (!mayBeOutside || isMeant())) {
    const right = target.toLowerCase().endsWith(name.toLowerCase())
      ? { name: target.slice(-name.length), angled }
      : spellingFor(project, found, target);
    return {
      what: `differs in letter case from ${code(target)}, so a case-sensitive system does not find it`,
      right,
      fails: !linksLibraryOf(command, name) && (isMeant() || dirname(target) === dirname(instance.path)),
    };
  }
  if (resolution.fault === "angled" && isMeant() && failsInEveryBuildSystem(project, found)) {
    return {
      what: `names the file beside this one, and ${code("<>")} does not look there`,
      right: { name },
      fails: !linksLibraryOf(command, name),
    };
  }
  // Without build files the include path is unknown, so the other includes have to show whether the folder is on it.
  const isLoneSibling =
    angled &&
    !resolution.fault &&
    project.builds.hasNoBuildFiles &&
    name === basename(target) &&
    dirname(target) === dirname(instance.path);
  if (
    isLoneSibling &&
    project.resolver.configuredDirs.length === 0 &&
    !usesAnglesElsewhere(project, found) &&
    isMeant()
  ) {
    return {
      what: `names the file beside this one, which ${code("<>")} finds only when the folder is on the include path`,
      right: { name },
      fails: false,
    };
  }
  return undefined;
}

/** Whether another include finds a file of this folder by its bare name, so the folder must be on the include path. */
function usesAnglesElsewhere(project: Project, { instance, inclusion }: SuspectInclusion): boolean {
  const { files } = project;
  return files
    .indexedIn(dirname(instance.path))
    .flatMap((path) => files.includesNaming(basename(path)))
    .some(
      ({ spelling: written, from }) =>
        (written[0] === "<" || dirname(from) !== dirname(instance.path)) &&
        !written.includes("/") &&
        (from !== instance.path || written.slice(1) !== inclusion.include.name),
    );
}
