import { isSourceName } from "../../base/file-kinds.js";
import type { Project } from "../../delta/index.js";
import {
  type Diagnostic,
  editedInclusions,
  type Fix,
  HAZARD,
  isProven,
  type NameFault,
  nameFaults,
} from "../../diagnose/index.js";
import { chainTo, closureOf, type Inclusion, inclusionsIn, lineOf, targetOf } from "../../preprocess/index.js";
import { type FileInUnit, usageOf } from "../../sema/index.js";
import { hasCode } from "../../syntax/index.js";
import { classesToDeclare, forwardDeclaration } from "../fixes/forward-declarations.js";
import { replaceDirective } from "../fixes/includes.js";
import { useOf } from "../places.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code, list, symptomOf } from "../words.js";

const BASE = {
  "track.h": "#pragma once\n\nstruct Track { int seconds; };\n",
  "album.h": '#pragma once\n#include "track.h"\n\nstruct Album { Track tracks[12]; };\n',
  "main.cpp": '#include "album.h"\n\nint main() { return Album{}.tracks[0].seconds; }\n',
};
const TRACK = "\nstruct Track { int seconds; const Album* album; };\n";
/** The names of files that hold inline or template bodies, and often include their own header back. */
const BODIES_FILE_NAME = /\.(inl|ipp|tpp|tcc|txx|icc)$|[-_.](inl|impl)\.\w+$/;

export const includeCycle = defineRule({
  id: "include-cycle",
  group: "Includes",
  severity: "error / warning",
  aliases: ["misc-header-include-cycle"],
  docs: {
    summary: "The change closes a loop of headers that include each other.",
    symptom: "error: 'Album' does not name a type",
    why: "The guards stop the loop by skipping one include, so one header is read before the one that it depends on. Which one depends on where a source enters the loop.",
    fix: "Puts a forward declaration in the place of the include, where that is enough.",
    disableWhen:
      "Your headers are arranged to work in any order. Loops through a condition or through template bodies are recognised already.",
    bad: { base: BASE, change: { "track.h": `#pragma once\n#include "album.h"\n${TRACK}` } },
    good: { base: BASE, change: { "track.h": `#pragma once\n\nstruct Album;\n${TRACK}` } },
  },
  *check(context) {
    const { project } = context;
    const faults = new Set(nameFaults(context).filter(({ blocked }) => blocked?.by === "cycle"));
    const seen = new Set<string>();
    for (const found of editedInclusions(context)) {
      const loop = loopThrough(project, found.inclusion);
      if (!loop || seen.has(loop.toSorted().join())) continue;
      seen.add(loop.toSorted().join());
      const caused = [...faults].filter(
        ({ site }) =>
          loop.includes(site.instance.path) || closureOf(site.unit.trace, site.instance.path).files.has(loop[0]!),
      );
      for (const fault of caused) faults.delete(fault);
      const fault = caused.find(({ evidence }) => isProven(evidence));
      if (fault || !isDeliberate(project, loop)) yield diagnosticFor(project, found, found.inclusion, loop, fault);
    }
    yield* existingLoops(
      context,
      [...faults].filter(({ evidence }) => isProven(evidence)),
    );
  },
});

/** Reports existing cycles that now break the build, because of a new use or a new way into the cycle. */
function* existingLoops({ project }: RuleContext, faults: readonly NameFault[]): Generator<Diagnostic> {
  for (const fault of faults) {
    const { unit, instance } = fault.site;
    const open = chainTo(instance).map(({ from }) => from.path);
    const inclusion = inclusionsIn(unit.trace, instance.path).find((each) =>
      open.some((path) => closureOf(unit.trace, targetOf(each) ?? "").files.has(path)),
    );
    if (inclusion)
      yield diagnosticFor(
        project,
        fault.site,
        inclusion,
        loopThrough(project, inclusion) ?? [instance.path, targetOf(inclusion)!],
        fault,
      );
  }
}

/**
 * The files of the shortest cycle of unconditional includes through this include, starting with the includer. Returns
 * undefined if there is no such cycle.
 */
function loopThrough({ graph }: Project, inclusion: Inclusion): string[] | undefined {
  const { path } = inclusion.from;
  const target = targetOf(inclusion);
  if (
    !target ||
    target === path ||
    isSourceName(path) ||
    !graph.includesFrom(path).some((edge) => edge.path === target && edge.sure)
  )
    return undefined;
  const includers = graph.reachedFrom([target], { sureOnly: true });
  const loop: string[] = [];
  for (let at = includers.get(path); at !== undefined; at = includers.get(at)) loop.unshift(at);
  return includers.has(path) ? [path, ...loop] : undefined;
}

/**
 * Whether the cycle is the usual way to attach template bodies: it passes through a file of bodies or a source, or one
 * of its files includes a file with templates after all of its own code.
 */
function isDeliberate({ files }: Project, loop: readonly string[]): boolean {
  return loop.some((path, i) => {
    const scan = files.scan(path);
    const next = loop[(i + 1) % loop.length]!;
    const at = scan.directives.findIndex(
      ({ kind, name }) => kind === "include" && next.endsWith(name.replace(/^(\.\.?\/)+/, "")),
    );
    const codeAt = Array.from({ length: scan.directives.length + 1 }, (_, segment) => hasCode(scan, segment));
    return (
      BODIES_FILE_NAME.test(path) ||
      isSourceName(path) ||
      (codeAt.includes(true) && codeAt.lastIndexOf(true) <= at && files.mentionTest("template")(next))
    );
  });
}

function diagnosticFor(
  project: Project,
  file: FileInUnit,
  inclusion: Inclusion,
  loop: readonly string[],
  fault: NameFault | undefined,
): Diagnostic {
  const shown = [...loop, loop[0]!].map(code).join(" → ");
  const fix = forwardFix(project, file, inclusion);
  const outcome = fault
    ? `${code(fault.site.unit.command.path)} enters it so that ${code(fault.site.instance.path)} is read too early, and fails with "${symptomOf(fault)}".`
    : "What each header sees then depends on which of them a source includes first.";
  return {
    evidence: fault?.evidence ?? HAZARD,
    message: `This include closes the loop ${shown}. ${outcome} ${fix ? `${fix.title} instead.` : "Move what they share into a header of its own."}`,
    path: inclusion.from.path,
    line: lineOf(inclusion),
    key: inclusion.include.name,
    related: fault && [useOf(fault)],
    seenIn: [fault?.site ?? file],
    fix,
  };
}

function forwardFix(
  project: Project,
  { unit: { command }, instance: { path } }: FileInUnit,
  { directive }: Inclusion,
): Fix | undefined {
  // Compiled on its own, the header is the first file of the cycle, so it sees everything that the include provides.
  const unit = project.units.standalone(path, command.language);
  const file = { unit, instance: unit.trace.root };
  const inclusion = inclusionsIn(unit.trace, path).find((each) => each.directive === directive);
  const usage = inclusion && usageOf(project.graph, unit, inclusion);
  const classes = usage && classesToDeclare(file, inclusion, usage);
  if (!classes) return undefined;
  const edits = [
    replaceDirective(
      file,
      directive,
      ["", ...classes.map(forwardDeclaration)].slice(project.files.lines(path)[lineOf(inclusion) - 2]?.trim() ? 0 : 1),
    ),
  ];
  return {
    safe: usage.others().length === 0,
    title: `Forward-declare ${list(classes.map(({ declaration }) => declaration.name))}`,
    edits,
  };
}
