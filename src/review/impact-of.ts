// The impact of a change that has not been made yet.
import { analyse, type AnalysisInput } from "./analysis.js";
import { reachOf } from "./impact.js";
import { openProject } from "./open-project.js";
import type { Impact } from "./result.js";

export function impactOf(input: AnalysisInput & { readonly paths: readonly string[] }): Promise<Impact> {
  return analyse(input, [], (shared) => {
    const project = openProject(input.head, shared, input.settings);
    return {
      ...reachOf(
        project,
        input.paths.flatMap((path) => project.files.locate(path) ?? []),
      ),
      broken: [],
    };
  });
}
