// Lists the sources of PlatformIO and Arduino projects. Both tools compile every source in certain folders.
import { dirname } from "../../base/paths.js";
import { ARDUINO_PLATFORM, platformOfPlatformIo } from "../../toolchain/index.js";
import { BuildFile } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { child, resolveFrom } from "../paths.js";
import { ALWAYS } from "../presence-condition.js";
import { listMatches } from "./listings.js";

export function readPlatformIo(builder: BuildModelBuilder, paths: readonly string[]): void {
  const { tree } = builder;
  const platforms = new Set<string>();
  for (const path of paths) {
    const file = builder.open(path);
    if (!file) continue;
    const settings = (key: string): string[] =>
      [...file.text.matchAll(new RegExp(`^${key}[ \\t]*=(.*(?:\\r?\\n[ \\t]+\\S.*)*)`, "gm"))].map(([, value]) =>
        value!.replace(/\s;.*/g, "").trim(),
      );
    const folder = (name: string): string => resolveFrom(dirname(path), settings(`${name}_dir`)[0] ?? name) ?? name;
    for (const platform of settings("platform")) platforms.add(platform);
    const at = file.span(0, file.text.search(/[\r\n]|$/));
    const filters = settings("(?:build_)?src_filter");
    const filtered = filters.length > 0 ? builder.branches.unknown("build_src_filter") : ALWAYS;
    listMatches(builder, tree.filesUnder(folder("src")), at, filtered);
    // A library is compiled only when a source includes one of its headers.
    listMatches(builder, tree.filesUnder(folder("lib")), at, builder.branches.unknown("a use of the library"));
    listMatches(builder, tree.filesUnder(folder("test")), at, builder.branches.unknown("pio test"));
    const reachesOut =
      filters.some((filter) => filter.includes("..")) || settings("(?:extra_scripts|lib_extra_dirs)").length > 0;
    if (reachesOut) builder.markUnread(dirname(path));
  }
  builder.detectedPlatform = platformOfPlatformIo(platforms);
}

/** Arduino sketches and libraries are recognised by the names of their files, so no file is read. */
export function readArduino(builder: BuildModelBuilder, paths: readonly string[]): void {
  const { tree } = builder;
  builder.detectedPlatform = ARDUINO_PLATFORM;
  for (const [folder, path] of new Map(paths.toReversed().map((one) => [dirname(one), one]))) {
    const below = tree.filesUnder(child(folder, "src"));
    const beside = tree.filesIn(folder);
    const flat = [...beside, ...tree.filesIn(child(folder, "utility"))];
    const sources = path.endsWith(".ino") ? [...beside, ...below] : below.length > 0 ? below : flat;
    listMatches(builder, sources, new BuildFile(path, "").span(0, 0));
  }
}
