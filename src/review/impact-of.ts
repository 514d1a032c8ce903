// The impact of a change that has not been made yet.
import { Project } from "../delta/project.js";
import { analyse, type AnalysisInput } from "./analysis.js";
import { reachOf } from "./impact.js";
import type { Impact } from "./result.js";

export function impactOf(input: AnalysisInput & { readonly paths: readonly string[] }): Promise<Impact> {
  return analyse(input, [], (catalog, facts) => {
    const project = new Project(input.head, catalog, facts, input.settings);
    return {
      ...reachOf(
        project,
        input.paths.flatMap((path) => project.files.locate(path) ?? []),
      ),
      broken: [],
    };
  });
}
