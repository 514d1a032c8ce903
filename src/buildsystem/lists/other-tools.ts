// Handles the build tools that have no reader. A file of such a tool that compiles anything may compile every source
// near it, so those folders are marked as unread.
import { basename, dirname } from "../../base/paths.js";
import { callsCompiler } from "../../toolchain/index.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { resolveFrom } from "../paths.js";

export function readOtherTools(builder: BuildModelBuilder, paths: readonly string[]): void {
  for (const path of paths) {
    const isBundled = /\.xcodeproj$/.test(dirname(path));
    const folder = isBundled ? dirname(dirname(path)) : dirname(path);
    const text = builder.open(path)?.text ?? "";
    if (!OTHER_PROJECT.test(basename(path)) && !COMPILES.test(text) && !callsCompiler(text)) continue;
    // A script in a folder without sources, such as `scripts/`, is taken to run from the parent folder.
    const holdsSources = builder.tree.filesUnder(folder).some((other) => /\.(c|cc|cpp|cxx)$/.test(other));
    builder.markUnread(holdsSources ? folder : dirname(folder));
    for (const [written] of text.matchAll(OUTWARD_PATH)) {
      const named = resolveFrom(folder, written.replaceAll("\\", "/"));
      if (named !== undefined && /\.(c|cc|cpp|cxx)$/.test(named)) builder.markUnread(dirname(named));
    }
  }
}

/** Scripts that may compile sources or may only run another build tool. Their text shows which. */
export const BUILD_SCRIPT =
  /^((build|compile|make|bootstrap)([_.-][\w.-]*)?\.(sh|bat|cmd|ps1|py|rs|zig)|(configure|setup)\.py|Rakefile|[Jj]ustfile|(GNU)?[Mm]akefile[.-].*(?<!\.am)|.*\.(mk|mak))$/;
/** Project files, whose only purpose is to compile sources. */
export const OTHER_PROJECT =
  /^(SCons(truct|cript)|wscript|premake\d?\.lua|xmake\.lua|BUILD\.gn|Android\.(mk|bp)|Jam(file|root)(\..*)?|Tupfile|BUCK|build\.ninja|buildfile|Package\.swift|extconf\.rb|config\.m4|Makevars(\..*)?|\.cproject|project\.pbxproj|.*\.(gypi?|uvprojx?|ewp|cbp|qbs|podspec|emProject|dsp|Build\.cs))$/;

const COMPILES = /\.(c|cc|cpp|cxx|o)\b(?![.-])|\b(Extension|cc::Build)\b/;
const OUTWARD_PATH = /((?:\.\.[/\\])+)[\w./\\*-]*/g;
