// The only test code that reaches below `review` into the engine's own objects.
import { MAYBE, YES } from "../../src/base/truth.js";
import { loadSettings } from "../../src/config/load.js";
import { Project } from "../../src/delta/project.js";
import { analyse } from "../../src/review/analysis.js";
import { MemorySource } from "../../src/sources/memory.js";
import { memoryCache } from "../../src/store/cache.js";

/**
 * Preprocesses each source. Gives the names in its translation unit's active directives: a macro or an include's path.
 * A name ends in `?` when its branch is undecided.
 */
export async function activeDirectiveNames(files, sources) {
  const blobs = new MemorySource();
  const head = blobs.addTree(files);
  const { settings } = await loadSettings(head, blobs);
  return analyse({ head, blobs, cache: memoryCache(), settings }, [], (catalog, facts) => {
    const project = new Project(head, catalog, facts, settings);
    return sources.map((source) => {
      const translationUnit = project.translate(project.unitsOf(source)[0]);
      const instances = Object.keys(files).flatMap((path) => translationUnit.visitsOf(path));
      return instances.flatMap(({ scan, states }) =>
        scan.directives.flatMap(({ name }, index) => {
          const suffix = { [YES]: "", [MAYBE]: "?" }[states[index]];
          return name && suffix !== undefined ? name + suffix : [];
        }),
      );
    });
  });
}
