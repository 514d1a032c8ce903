// The only test code that reaches below `review` into the engine's own objects.
import { MAYBE, YES } from "../../src/base/truth.js";
import { loadSettings } from "../../src/config/load.js";
import { analyse } from "../../src/review/analysis.js";
import { openProject } from "../../src/review/open-project.js";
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
  return analyse({ head, blobs, cache: memoryCache(), settings }, [], (shared) => {
    const { commands, units } = openProject(head, shared, settings);
    return sources.map((source) => {
      const translationUnit = units.get(commands.of(source)[0]);
      const instances = Object.keys(files).flatMap((path) => translationUnit.instancesOf(path));
      return instances.flatMap(({ scan, compiled }) =>
        scan.directives.flatMap(({ name }, index) => {
          const suffix = { [YES]: "", [MAYBE]: "?" }[compiled[index]];
          return name && suffix !== undefined ? name + suffix : [];
        }),
      );
    });
  });
}
