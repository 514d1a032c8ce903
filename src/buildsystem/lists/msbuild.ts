// Lists the sources that Visual Studio projects name.
import { dirname } from "../../base/paths.js";
import { MSVC_PLATFORM } from "../../toolchain/index.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { hasWildcard } from "../file-tree.js";
import { isSource } from "../file-types.js";
import { resolveFrom } from "../paths.js";
import { ALWAYS } from "../presence-condition.js";
import { listEndingWith, listMatches } from "./listings.js";

export function readMsbuild(builder: BuildModelBuilder, paths: readonly string[]): void {
  builder.detectedPlatform = MSVC_PLATFORM;
  const byLowerCase = new Map(builder.tree.input.paths.filter(isSource).map((path) => [path.toLowerCase(), path]));
  for (const path of paths) {
    const file = builder.open(path);
    if (!file) continue;
    const folder = dirname(path);
    let group = ALWAYS;
    for (const { 0: whole, 1: closes, 2: name, 3: attributes = "", index } of file.text.matchAll(ELEMENT)) {
      const end = index + whole.length;
      const content = (): string => (whole.endsWith("/>") ? "" : contentOf(file.text, end, name!));
      const condition = /\bCondition="([^"]*)"/.exec(attributes)?.[1];
      const own = condition === undefined ? ALWAYS : builder.branches.unknown(condition);
      if (name === "ItemGroup") group = own;
      if (name === "PreprocessorDefinitions" && !closes)
        for (const [, macro] of content().matchAll(/(?:^|;)(\w+)/g)) builder.macros.add(macro!);
      const listed = /\b(?:Include|RelativePath)="([^"]*)"/d.exec(whole);
      if (!name || !listed) continue;
      const excluded = /ExcludedFromBuild[^<]*true/i.test(content())
        ? builder.branches.unknown("not ExcludedFromBuild")
        : ALWAYS;
      const when = group.and(own).and(excluded);
      for (const { 0: item, index: offset } of listed[1]!.matchAll(/[^;]+/g)) {
        const start = index + listed.indices![1]![0] + offset;
        const at = file.span(start, start + item.length);
        const written = item.trim().replaceAll("\\", "/").replaceAll("&amp;", "&").replace(OWN_FOLDER, "");
        const source = resolveFrom(folder, written);
        if (/[$@]\(/.test(written)) {
          const fixedEnd = written.slice(written.lastIndexOf(")") + 1);
          if (!isSource(fixedEnd) || !listEndingWith(builder, folder, fixedEnd, at, when)) builder.markUnread(folder);
        } else if (source !== undefined && hasWildcard(written))
          listMatches(builder, builder.tree.glob(source), at, when);
        else if (source !== undefined && isSource(source))
          builder.addListing(byLowerCase.get(source.toLowerCase()) ?? source, at, when);
      }
    }
  }
}

const ELEMENT =
  /<!--[^]*?(?:-->|$)|<(\/?)(ClCompile|MASM|CudaCompile|File|ItemGroup|PreprocessorDefinitions)\b([^<>]*)>/g;
const OWN_FOLDER = /^\$\((ProjectDir|MSBuildThisFileDirectory|MSBuildProjectDirectory)\)\/?/;

/** The text from `start` to the next tag with this name, which closes the element in a well-formed file. */
function contentOf(text: string, start: number, name: string): string {
  const tag = new RegExp(`</?${name}\\b`, "g");
  tag.lastIndex = start;
  return text.slice(start, tag.exec(text)?.index);
}
