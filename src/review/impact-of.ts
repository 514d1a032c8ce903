// Works out which files would be rebuilt if the given paths changed. No base is needed.
import { analyse, type AnalysisInput } from "./analysis.js";
import { findAffectedFiles } from "./impact.js";
import { openProject } from "./open-project.js";
import type { Impact } from "./result.js";

export function impactOf(input: AnalysisInput & { readonly paths: readonly string[] }): Promise<Impact> {
  return analyse(input, [], (shared) => {
    const project = openProject(input.head, shared, input.settings);
    return {
      ...findAffectedFiles(
        project,
        input.paths.flatMap((path) => project.files.locate(path) ?? []),
      ),
      broken: [],
    };
  });
}
