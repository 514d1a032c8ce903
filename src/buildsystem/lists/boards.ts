// PlatformIO and Arduino compile whatever lies in certain folders.
import { dirname } from "../../base/paths.js";
import { ARDUINO_PLATFORM, platformOfPlatformIo } from "../../toolchain/platform-detection.js";
import type { Draft } from "../draft.js";
import { ALWAYS } from "../guard.js";
import { BuildFile } from "../origin.js";
import { child, follow } from "../paths.js";
import { listPicked } from "./named.js";

export function readPlatformIo(draft: Draft, paths: readonly string[]): void {
  const { tree } = draft;
  const platforms = new Set<string>();
  for (const path of paths) {
    const file = draft.open(path);
    if (!file) continue;
    const settings = (key: string): string[] =>
      [...file.text.matchAll(new RegExp(`^${key}[ \\t]*=(.*(?:\\r?\\n[ \\t]+\\S.*)*)`, "gm"))].map(([, value]) =>
        value!.replace(/\s;.*/g, "").trim(),
      );
    const folder = (name: string): string => follow(dirname(path), settings(`${name}_dir`)[0] ?? name) ?? name;
    for (const platform of settings("platform")) platforms.add(platform);
    const at = file.span(0, file.text.search(/[\r\n]|$/));
    const filters = settings("(?:build_)?src_filter");
    const filtered = filters.length > 0 ? draft.branches.unknown("build_src_filter") : ALWAYS;
    listPicked(draft, tree.filesUnder(folder("src")), at, filtered);
    // A library is compiled only when a source includes one of its headers.
    listPicked(draft, tree.filesUnder(folder("lib")), at, draft.branches.unknown("a use of the library"));
    listPicked(draft, tree.filesUnder(folder("test")), at, draft.branches.unknown("pio test"));
    const reachesOut =
      filters.some((filter) => filter.includes("..")) || settings("(?:extra_scripts|lib_extra_dirs)").length > 0;
    if (reachesOut) draft.leaveUnread(dirname(path));
  }
  draft.detectedPlatform = platformOfPlatformIo(platforms);
}

/** A sketch or library is known by its files' names, so none is read. */
export function readArduino(draft: Draft, paths: readonly string[]): void {
  const { tree } = draft;
  draft.detectedPlatform = ARDUINO_PLATFORM;
  for (const [folder, path] of new Map(paths.toReversed().map((one) => [dirname(one), one]))) {
    const below = tree.filesUnder(child(folder, "src"));
    const beside = tree.filesIn(folder);
    const flat = [...beside, ...tree.filesIn(child(folder, "utility"))];
    const sources = path.endsWith(".ino") ? [...beside, ...below] : below.length > 0 ? below : flat;
    listPicked(draft, sources, new BuildFile(path, "").span(0, 0));
  }
}
