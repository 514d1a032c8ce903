// Connects the phases for one tree under one configuration. Each of them computes on demand.
import { SkippedFiles } from "../base/skipped.js";
import { Builds } from "../buildsystem/builds.js";
import type { Project } from "../delta/project.js";
import type { BlobReader } from "../index/blob-reader.js";
import type { Catalog } from "../index/catalog.js";
import { Files } from "../index/files.js";
import { Ownership } from "../index/ownership.js";
import { Programs } from "../link/programs.js";
import { CompileCommands } from "../preprocess/compile-commands.js";
import { Graph } from "../preprocess/include-graph.js";
import { Preprocessor } from "../preprocess/preprocessor.js";
import { Resolver } from "../preprocess/resolution.js";
import type { Settings } from "../rules/settings.js";
import type { OutlineCache } from "../sema/outline-cache.js";
import { Translations } from "../sema/translation-units.js";
import type { Tree } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";

/** What the base and the head share, since it depends on blobs and not on a tree. */
export interface SharedState {
  readonly catalog: Catalog;
  readonly blobs: BlobReader;
  readonly outlines: OutlineCache;
  readonly cache: Cache;
}

/** `twin` is a project with the same paths. Its build model is used again if no build file differs. */
export function openProject(
  tree: Tree,
  { catalog, blobs, outlines, cache }: SharedState,
  { configuration, ignore }: Pick<Settings, "configuration" | "ignore">,
  twin?: Project,
): Project {
  const skipped = new SkippedFiles();
  const files = new Files(tree, catalog, blobs);
  const ownership = new Ownership(files, ignore);
  const builds = new Builds(files, configuration, cache, twin?.builds);
  const resolver = new Resolver(files, builds, configuration.includeDirs);
  const graph = new Graph(files, builds, resolver, configuration.includeDirs);
  const commands = new CompileCommands(files, builds, graph);
  const preprocessor = new Preprocessor(files, ownership, builds, resolver, configuration);
  const translations = new Translations(commands, preprocessor, { files, outlines, skipped });
  const programs = new Programs({ files, ownership, builds, graph, commands, translations });
  return { files, ownership, builds, resolver, graph, commands, translations, programs, skipped };
}
