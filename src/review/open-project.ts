// Connects the phases for one tree under one configuration. Each phase computes its answers on demand.
import { SkippedFiles } from "../base/skipped.js";
import { Builds } from "../buildsystem/index.js";
import type { Project } from "../delta/index.js";
import { type BlobReader, type Catalog, Files, Ownership } from "../index/index.js";
import { Programs } from "../link/index.js";
import { CompileCommands, IncludeGraph, IncludeResolver, Preprocessor } from "../preprocess/index.js";
import type { Settings } from "../rules/settings.js";
import { type OutlineCache, TranslationUnits } from "../sema/index.js";
import type { Tree } from "../sources/tree.js";
import type { Cache } from "../store/cache.js";

/** The state that the base and the head share, because it depends only on file contents and not on a tree. */
export interface SharedState {
  readonly catalog: Catalog;
  readonly blobs: BlobReader;
  readonly outlines: OutlineCache;
  readonly cache: Cache;
}

/**
 * Opens a tree. `twin` is another project with the same paths, whose build model is reused if no build file differs.
 */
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
  const resolver = new IncludeResolver(files, builds, configuration.includeDirs);
  const graph = new IncludeGraph(files, builds, resolver, configuration.includeDirs);
  const commands = new CompileCommands(files, builds, graph);
  const preprocessor = new Preprocessor(files, ownership, builds, resolver, configuration);
  const units = new TranslationUnits(commands, preprocessor, { files, outlines, skipped });
  const programs = new Programs({ files, ownership, builds, graph, commands, units, skipped });
  return { files, ownership, builds, resolver, graph, commands, units, programs, skipped };
}
