// Lists the programs of a tree: from the targets of its build files or, where it has none, around each `main`.
import { groupBy, uniqueBy } from "../base/collections.js";
import { isSourceName, isTest } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { and, type Truth, YES } from "../base/truth.js";
import { type BuildSystem, commandIn, type CompileCommand, type Target } from "../buildsystem/index.js";
import type { LinkInputs } from "./inputs.js";
import type { Member, Program } from "./program.js";

const MAX_MAINS = 150;

export function listPrograms(inputs: LinkInputs): Program[] {
  const { builds } = inputs;
  return builds.isAbsent
    ? aroundMains(inputs, undefined)
    : builds.systems.flatMap((system) => programsOf(inputs, system));
}

function programsOf(inputs: LinkInputs, system: BuildSystem): Program[] {
  if (system.kind === "arduino" || system.kind === "platformio") return firmware(inputs, system);
  if (system.targets.length === 0) return system.kind === "kbuild" ? [] : aroundMains(inputs, system);
  const byName = new Map(system.targets.map((target) => [target.name, target]));
  return system.targets
    .filter(({ kind }) => kind !== "static" && kind !== "objects")
    .map((target) => {
      const members = new Map<string, Member>();
      let isComplete = target.sourcesComplete;
      const add = (from: Target, linked: Member["linked"], active: Truth): void => {
        isComplete &&= from.sourcesComplete;
        for (const source of from.sources) {
          const path = inputs.files.locate(source.path);
          if (!path || !isSourceName(path)) continue;
          const command = inputs.commands.canonical(commandIn(system, from, source, path));
          const member = { command, linked, active: and(active, source.active) };
          if (member.active > (members.get(path)?.active ?? -1)) members.set(path, member);
        }
        // A library holds the objects that it is built from.
        for (const link of from.kind === "static" || from.kind === "shared" ? from.links : []) {
          const part = link.kind === "target" ? byName.get(link.name) : undefined;
          if (part?.kind === "objects" && from !== target) add(part, linked, and(active, link.active));
        }
      };
      add(target, "direct", YES);
      for (const link of target.links) {
        const library = link.kind === "target" ? byName.get(link.name) : undefined;
        if (!library || library.kind === "executable") continue;
        add(
          library,
          library.kind === "objects" || link.whole ? "direct" : library.kind === "static" ? "archived" : "shared",
          link.active,
        );
      }
      const { forgives } = target;
      const needsEverySymbol = target.kind === "executable" && isComplete && !forgives.undefined;
      return {
        name: target.name,
        system,
        target,
        active: target.active,
        members,
        needsEverySymbol,
        dropsUnused: forgives.unusedCode,
        allowsDuplicates: forgives.duplicates,
      };
    });
}

/** All that a sketch or a PlatformIO project picks up is linked whole, with a framework that we cannot see. */
function firmware(inputs: LinkInputs, system: BuildSystem): Program[] {
  return [...groupBy(system.listings, ({ at }) => at.path)].map(([entry, group]) => {
    // A sketch's files are joined into one source.
    const paths = uniqueBy(
      group.map(({ source }) => source),
      (path) => path.endsWith(".ino") || path,
    );
    const commands = paths.flatMap((path) =>
      inputs.commands
        .of(path)
        .filter((command) => command.system === system)
        .slice(0, 1),
    );
    const members = new Map<string, Member>(
      commands.map((command) => [command.path, { command, active: command.built, linked: "direct" }]),
    );
    return {
      name: basename(entry),
      system,
      active: YES,
      members,
      needsEverySymbol: system.kind === "platformio",
      dropsUnused: true,
      allowsDuplicates: false,
    };
  });
}

/** Each `main` forms a program with the sources that have none. */
function aroundMains(inputs: LinkInputs, system: BuildSystem | undefined): Program[] {
  const paths = system
    ? new Set(system.listings.map(({ source }) => source))
    : [...inputs.files.indexed()].filter(isSourceName);
  const commands = [...paths].flatMap((path) =>
    inputs.commands
      .of(path)
      .filter((command) => command.system === system)
      .slice(0, 1),
  );
  const candidates = commands.filter(({ path }) => inputs.files.mentionTest("main")(path));
  if (candidates.length > MAX_MAINS) return [];
  const mains = candidates.filter((command) => {
    const unit = inputs.units.get(command);
    return unit.declaredIn(unit.trace.root, "main").some(({ scope, declaration }) => !scope && declaration.defines);
  });
  const others = commands.filter((command) => !mains.includes(command));
  return mains.map((main) => {
    // With no word from a build file, tests and bundled libraries may well be built apart.
    const isSurelyLinked = ({ path }: CompileCommand): boolean =>
      !system && mains.length === 1 && !isTest(path) && !inputs.ownership.isVendored(path);
    const members = new Map<string, Member>(
      [main, ...others].map((command) => [
        command.path,
        { command, active: command.built, linked: command === main || isSurelyLinked(command) ? "direct" : "archived" },
      ]),
    );
    return {
      name: basename(main.path),
      system,
      active: main.built,
      members,
      needsEverySymbol: !system?.unreadDirs.length,
      allowsDuplicates: false,
    };
  });
}
