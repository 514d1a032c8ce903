// `headerbot impact`.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, posix, relative, resolve, sep } from "node:path";
import { dotGraph, mermaidGraph } from "../report/impact-graph.js";
import { impactText } from "../report/impact-text.js";
import { jsonText } from "../report/json.js";
import { impactOf } from "../review/impact-of.js";
import { UsageError } from "./exit.js";
import { inWorkspace, type Workspace } from "./workspace.js";

export interface ImpactOptions {
  readonly head?: string;
  readonly format: "text" | "json" | "mermaid" | "dot";
}

export function impact(names: readonly string[], options: ImpactOptions): Promise<void> {
  return inWorkspace({ head: options.head, all: true }, async (workspace) => {
    const { head, blobs, cache, settings, showPath } = workspace;
    const paths = [...new Set(names.flatMap((name) => filesNamed(name, workspace)))];
    const result = await impactOf({ head, blobs, cache, settings, paths });
    const reporters = {
      text: () => impactText(result, paths, showPath),
      json: () => jsonText({ version: 1, impact: result }),
      mermaid: () => `${mermaidGraph(result)}\n`,
      dot: () => `${dotGraph(result)}\n`,
    };
    process.stdout.write(reporters[options.format]());
  });
}

/** A name counts from the current folder, or else from the root. A folder stands for its files. */
function filesNamed(name: string, { head, repository, showPath }: Workspace): string[] {
  const { root = process.cwd() } = repository;
  const folder = dirname(resolve(name));
  const absolute = join(existsSync(folder) ? realpathSync(folder) : folder, basename(resolve(name)));
  const candidates = [relative(root, absolute), name].map((path) => posix.join(path.replaceAll(sep, "/"), "."));
  const all = [...head.keys()];
  for (const path of candidates) {
    const files = head.has(path) ? [path] : all.filter((file) => path === "." || file.startsWith(`${path}/`));
    if (files.length > 0) return files;
  }
  const namesake = all.find((path) => posix.basename(path).toLowerCase() === basename(name).toLowerCase());
  const advice = namesake ? `Did you mean ${showPath(namesake)}?` : "Name a file that git tracks or does not ignore.";
  throw new UsageError([`${name} is no file of this repository. ${advice}`]);
}
