import { groupBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import { covers, readingsOf, type SuspectReading } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import { isDefinedBySource, isFragment } from "../../diagnose/headers.js";
import { mayBeLinked } from "../../diagnose/linking/suspect-symbols.js";
import type { MacroEvent } from "../../preprocess/macro-events.js";
import { segmentAt } from "../../syntax/directives.js";
import type { Declaration } from "../../syntax/facts.js";
import { lex } from "../../syntax/lexer.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const source = (topic: string, rest: string): string => `#define TOPIC "${topic}"\n#include "note.h"\n\n${rest}\n`;
const BASE = {
  "note.h": "#pragma once\n\n#define topic() TOPIC\n",
  "disk.cpp": source("disk", "const char* disk_topic() { return topic(); }"),
  "main.cpp": source("main", "int main() { return !topic(); }"),
};
const MAX_UNITS = 16;

export const macroOdr = defineRule({
  id: "macro-odr",
  group: "Definitions",
  severity: "warning",
  docs: {
    summary: "An inline function or class depends on a macro that two sources of one program define differently.",
    why: "The linker keeps one of the two versions and says nothing, so one source runs the other's code, or reads an object with the wrong layout.",
    disableWhen: "The versions differ only in ways that you know to be harmless.",
    bad: { base: BASE, change: { "note.h": "#pragma once\n\ninline const char* topic() { return TOPIC; }\n" } },
    good: { base: BASE, change: { "note.h": "#pragma once\n\nstatic inline const char* topic() { return TOPIC; }\n" } },
  },
  check(subject) {
    const { project } = subject;
    const readings = uniqueBy(readingsOf(subject, "edited", "reached"), ({ suspect }) => suspect);
    return uniqueBy(
      readings.flatMap((each) => draftsIn(project, each)),
      ({ path, key }) => `${key} ${path}`,
    );
  },
});

function draftsIn(project: Project, reading: SuspectReading): Draft[] {
  const { suspect, translation, visit } = reading;
  const { replay } = translation;
  if (translation.unit.language === "c" || isSourceName(visit.path) || isFragment(reading)) return [];
  const own = replay.root.scan.directives.flatMap(({ kind, name }) =>
    kind === "define" && project.files.mentionTest(name)(visit.path) ? [name] : [],
  );
  if (suspect.reason === "reached" && own.length === 0) return [];

  const mentions = lex(project.files.text(visit.path)).filter(
    ({ kind, line }) => kind === "name" && covers(suspect, line),
  );
  const macros = groupBy(
    mentions.filter(({ text }) =>
      suspect.reason === "edited"
        ? /^[A-Z][A-Z\d_]+$/.test(text) && isDefinedBySource(project, text)
        : own.includes(text),
    ),
    ({ text }) => text,
  );
  return [...macros].flatMap(([macro, tokens]) => {
    const isShared = ({ kind, defines, inline, unnamed, member, template, static: isStatic }: Declaration): boolean =>
      defines === true &&
      !unnamed &&
      (kind === "class" || (kind === "function" && Boolean(inline ?? template) && (member === true || !isStatic)));
    const shared = translation.outline(visit).declarations.filter(isShared);
    const holder = (line: number): Declaration | undefined =>
      shared.findLast(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
    const token = tokens.find(({ line }) => holder(line));
    const pair = token && findDisagreement(project, reading, macro, segmentAt(visit.scan, token.line));
    if (!token || !pair) return [];
    const { name } = holder(token.line)!;
    return {
      evidence: HAZARD,
      message: `${code(name)} depends on ${code(macro)}, which ${code(pair[0].source)} and ${code(pair[1].source)} define differently. The linker silently keeps one version for both. Pass the value in, or make it ${code("static")}.`,
      path: visit.path,
      line: token.line,
      key: `${name} ${macro}`,
      names: [macro],
      related: pair.flatMap(({ event }) =>
        event
          ? [
              {
                path: event.visit.path,
                line: event.visit.scan.directives[event.directive]!.line,
                message: "Defined here.",
              },
            ]
          : [],
      ),
    };
  });
}

interface View {
  readonly source: string;
  readonly event?: MacroEvent;
}

function findDisagreement(
  project: Project,
  { visit: { path } }: SuspectReading,
  macro: string,
  segment: number,
): [View, View] | undefined {
  const definers = project.files.defining(macro);
  const units = uniqueBy(project.commands.reaching(path), (unit) => unit.path).filter(({ built }) => built === YES);
  const views = units
    .toSorted((a, b) => Number(definers.has(b.path)) - Number(definers.has(a.path)))
    .slice(0, MAX_UNITS)
    .flatMap((unit): View[] => {
      const translation = project.translations.get(unit);
      const [visit] = translation.visitsOf(path);
      const [event] =
        visit?.states[segment] === YES ? translation.replay.macros.inForce(macro, visit.times[segment]!) : [];
      return visit?.states[segment] === YES && (event?.truth ?? YES) === YES ? [{ source: unit.path, event }] : [];
    });
  for (const view of views.filter(({ event, source }) => event?.visit.path === source)) {
    const other = views.find(
      ({ event, source }) =>
        event?.text?.trim() !== view.event!.text!.trim() && mayBeLinked(project, view.source, source),
    );
    if (other) return [view, other];
  }
  return undefined;
}
