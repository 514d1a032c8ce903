// Finds a tree's build systems, and reads each one with the reader for its kind.
import { basename, dirname } from "../base/paths.js";
import { MAYBE, or, type Truth, YES } from "../base/truth.js";
import { otherPlatformOf } from "../toolchain/index.js";
import { MAX_STEPS, UnreadableBuildError } from "./budget.js";
import { BuildModelBuilder } from "./build-model-builder.js";
import { readCMake } from "./cmake/read.js";
import { readCompileCommands, readCompileFlags } from "./compile-database.js";
import { FileTree } from "./file-tree.js";
import { readAutomake } from "./lists/automake.js";
import { readBazel } from "./lists/bazel.js";
import { readArduino, readPlatformIo } from "./lists/boards.js";
import { KBUILD_LIST, readKbuild } from "./lists/kbuild.js";
import { readMeson } from "./lists/meson.js";
import { readMsbuild } from "./lists/msbuild.js";
import { BUILD_SCRIPT, OTHER_PROJECT, readOtherTools } from "./lists/other-tools.js";
import { readQmake } from "./lists/qmake.js";
import { readMake } from "./make/read.js";
import { MAKEFILE_NAMES } from "./make/rule-walker.js";
import type { BuildInput, BuildKind, BuildSystem, Conditional } from "./model.js";
import { child, isUnder } from "./paths.js";

/** Every build system of a tree: compilation databases first, then the builds at the root, then the nested ones. */
export function readBuildSystems(input: BuildInput): BuildSystem[] {
  const tree = new FileTree(input);
  const depthOf = (path: string): number => path.split("/").length;
  const candidates = input.paths
    .filter((path) => !/\.[ch]$/.test(path) && BUILD_FILE.test(basename(path)))
    .map((path) => ({ path, depth: depthOf(path) }))
    .sort((a, b) => a.depth - b.depth || (a.path < b.path ? -1 : 1))
    .map(({ path }) => path);
  input.prefetch(candidates.filter(isBuildFile));
  const systems: BuildSystem[] = [];
  const { readEarlier } = tree;
  const named = (name: RegExp): string[] =>
    candidates.filter((path) => name.test(basename(path)) && !readEarlier.has(path));
  const add = (system: BuildSystem): void => {
    for (const path of system.files) readEarlier.add(path);
    systems.push(system);
  };
  const readAll = (
    kind: BuildKind,
    paths: readonly string[],
    read: (builder: BuildModelBuilder, paths: readonly string[]) => void,
  ): void => {
    if (paths.length === 0) return;
    const builder = new BuildModelBuilder(tree, kind, paths[0]!);
    add(builder.build(() => read(builder, paths)));
  };

  readAll("kbuild", kbuildFiles(input, named(KBUILD_FILE)), readKbuild);
  const passedOver: string[] = [];
  for (const path of named(new RegExp(`${CMAKE_LISTS.source}|${MAKEFILE.source}`))) {
    if (readEarlier.has(path) || isGeneratedOrShadowed(input, path)) continue;
    const kind = CMAKE_LISTS.test(basename(path)) ? "cmake" : "make";
    const isOverLimit = dirname(path) !== "" && (systems.length > MAX_NESTED_SYSTEMS || tree.steps > MAX_STEPS);
    if (isOverLimit) passedOver.push(path);
    else add(adjustIfNested(input, readEntry(tree, kind, path), systems));
  }
  for (const [kind, name, read] of LIST_READERS) readAll(kind, named(name), read);
  readAll("other", [...passedOver, ...named(BUILD_SCRIPT), ...named(OTHER_PROJECT)], (builder, paths) => {
    const cause = new UnreadableBuildError("the repository has too many separate builds, or too large ones");
    for (const path of passedOver) builder.skipFile(path, cause, dirname(path));
    readOtherTools(builder, paths.slice(passedOver.length));
  });
  const found = systems.filter(
    ({ targets, listings, unreadDirs, skipped }) =>
      targets.length + listings.length + unreadDirs.length + skipped.length > 0,
  );
  const isAtRoot = ({ entry }: BuildSystem): number => Number(dirname(entry) === "");
  return [
    ...named(DATABASE).map((path) => readDatabase(tree, path, found)),
    ...found.sort((a, b) => isAtRoot(b) - isAtRoot(a)),
  ];
}

/** The readers that only list sources. Each is given all the files of its kind, and makes one build system of them. */
const LIST_READERS: readonly (readonly [
  BuildKind,
  RegExp,
  (builder: BuildModelBuilder, paths: readonly string[]) => void,
])[] = [
  ["meson", /^meson\.build$/, readMeson],
  ["bazel", /^(BUILD(\.bazel)?|.*\.bzl)$/, readBazel],
  ["automake", /^((GNU)?[Mm]akefile\.am|configure\.(ac|in))$/, readAutomake],
  ["qmake", /\.pr[oi]$/, readQmake],
  ["msbuild", /\.(vcxproj|vcxitems|vcproj)$/, readMsbuild],
  ["platformio", /^platformio\.ini$/, readPlatformIo],
  ["arduino", /^library\.properties$|\.ino$/, readArduino],
];
const CMAKE_LISTS = /^CMakeLists\.txt$/;
const MAKEFILE = /^(GNUmakefile|[Mm]akefile)$/;
const KBUILD_FILE = /^(Kbuild|Makefile)$/;
const DATABASE = /^compile_(commands\.json|flags\.txt)$/;
const BUILD_FILE = new RegExp(
  [
    ...LIST_READERS.map(([, name]) => name),
    CMAKE_LISTS,
    MAKEFILE,
    KBUILD_FILE,
    DATABASE,
    BUILD_SCRIPT,
    OTHER_PROJECT,
    /\.(cmake|am)$/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

/** The most stand-alone projects below the root that are read. The folders of any others are marked as unread. */
const MAX_NESTED_SYSTEMS = 200;
/** A generator says within this many characters that it wrote a makefile. */
const BANNER_LENGTH = 500;
const BUNDLED = /(^|\/)(third[_-]?party|3rd[_-]?party|vendor|extern(al)?|deps|contrib)\//i;

/** Whether a path names a build file. An Arduino sketch shows how its folder is built, but it counts as a source. */
export const isBuildFile = (path: string): boolean => BUILD_FILE.test(basename(path)) && !path.endsWith(".ino");

export const readEntry = (tree: FileTree, kind: "cmake" | "make", entry: string): BuildSystem =>
  kind === "cmake" ? readCMake(tree, entry) : readMake(tree, entry);

/** The makefiles in or below a folder whose makefile has Kbuild's lists, such as `obj-y`. */
function kbuildFiles(input: BuildInput, paths: readonly string[]): string[] {
  const roots: string[] = [];
  return paths.filter((path) => {
    const folder = dirname(path);
    if (roots.some((root) => isUnder(path, root))) return true;
    const text = input.read(path) ?? "";
    // A makefile that expands `$(obj-y)` itself only borrows Kbuild's names, and has its own rules.
    const isRoot = basename(path) === "Kbuild" || (KBUILD_LIST.test(text) && !/\$[({]obj-y[)}:]/.test(text));
    return isRoot && roots.push(folder) > 0;
  });
}

function isGeneratedOrShadowed(input: BuildInput, path: string): boolean {
  const folder = dirname(path);
  const preferred = MAKEFILE_NAMES.find((name) => input.has(child(folder, name)));
  if (!MAKEFILE.test(basename(path))) return false;
  return (
    basename(path) !== preferred ||
    /CMAKE generated file|generated by (automake|qmake)/i.test(input.read(path)?.slice(0, BANNER_LENGTH) ?? "")
  );
}

/**
 * Marks a nested build as only possibly built, unless it can be started by itself, is the project's own code, and is
 * not just another way to start the outer build.
 */
function adjustIfNested(input: BuildInput, system: BuildSystem, earlier: readonly BuildSystem[]): BuildSystem {
  const { entry, kind } = system;
  const outer = earlier.filter((other) => other.kind === kind && isUnder(entry, dirname(other.entry)));
  const isLeftUnread = outer.some(({ unreadDirs }) => unreadDirs.some((folder) => isUnder(entry, folder)));
  const isFragment =
    kind === "cmake"
      ? dirname(entry) !== "" && !startsCMakeProject(input.read(entry) ?? "", outer.length > 0)
      : isLeftUnread;
  const wrapsOuter = outer.some((other) => system.files.includes(other.entry));
  if (!isFragment && !isLeftUnread && !wrapsOuter && !BUNDLED.test(entry)) return system;
  const asUncertain = <T extends Conditional>(one: T): T =>
    one.active === YES ? { ...one, active: MAYBE, condition: `a build of ${entry}` } : one;
  const targets = system.targets.map((target) => ({
    ...asUncertain(target),
    // A fragment gets more flags and libraries from the build that it is a part of.
    sources: target.sources.map((source) =>
      asUncertain(
        isFragment ? { ...source, flags: { ...source.flags, complete: false, includeDirsComplete: false } } : source,
      ),
    ),
    links: target.links.map(asUncertain),
    linksComplete: target.linksComplete && !isFragment,
  }));
  return { ...system, targets, listings: system.listings.map(asUncertain) };
}

/** Whether CMake can start from a file. Many subfolders call `project`, but leave the rest to the outer file. */
const startsCMakeProject = (text: string, hasOuter: boolean): boolean =>
  /^\s*project\s*\(/im.test(text) && (!hasOuter || /^\s*cmake_minimum_required\s*\(/im.test(text));

function readDatabase(tree: FileTree, path: string, others: readonly BuildSystem[]): BuildSystem {
  const isCommands = path.endsWith(".json");
  const builder = new BuildModelBuilder(tree, isCommands ? "compile-commands" : "compile-flags", path);
  const listed = new Map<string, Truth>();
  for (const { source, active } of others.flatMap(({ listings }) => listings))
    listed.set(source, or(active, listed.get(source) ?? active));
  const truthOf = (source: string): Truth =>
    listed.get(source) ?? (listed.size > 0 || otherPlatformOf(source) ? MAYBE : YES);
  return builder.build(() => (isCommands ? readCompileCommands(builder) : readCompileFlags(builder, truthOf)));
}
