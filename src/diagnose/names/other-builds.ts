// A source that the default build leaves out is compiled with macros and include folders that we do not know.
import { isHeaderName } from "../../base/file-kinds.js";
import { basename } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { UseSite } from "../../sema/index.js";
import { mayStandInForLibrary } from "./own-names.js";
import type { Provider } from "./providers.js";

/** Whether the name may be declared in the configuration that really builds this translation unit. */
export function mayArriveWhenBuilt(
  project: Project,
  { unit, instance, use }: UseSite,
  provider: Provider | undefined,
): boolean {
  const { command } = unit;
  if (command.built === YES || !provider) return false;
  if (project.commands.isHeader(command.path)) {
    // We compile this file on its own, but a file that includes it probably includes other headers first. One that is
    // not named like a header, such as a linker's `.def` file, may not be C at all.
    if (!isHeaderName(command.path) || project.files.includesNaming(basename(command.path)).length > 0) return true;
    if (provider.kind === "header" && mayStandInForLibrary(project, provider.path, instance.path)) return true;
  }
  // The macro that switches this code on probably switches the declaration on too.
  if (
    command.assumed &&
    provider.kind === "header" &&
    provider.conditional &&
    unit.instancesOf(provider.path).length > 0
  )
    return true;
  // Many headers with one file name usually mean one for each port or board, and the build picks among them.
  if (provider.kind === "header" && project.resolver.endingIn(basename(provider.path)).length > 2) return true;
  if (provider.kind === "definition")
    return [...project.files.mentioning(use.name)].some(
      (path) => project.commands.isHeader(path) && path !== instance.path,
    );
  const providers =
    provider.kind === "library"
      ? project.files.includesNaming(basename(provider.header)).map(({ from }) => from)
      : [provider.path];
  const isUnread = (path: string): boolean => unit.instancesOf(path).length === 0 || provider.kind === "library";
  return project.graph.leadsTo(providers.filter(isUnread))(instance.path);
}
