// With no base to show that a function once existed, "nothing declares it" can still be proven where all is in view.
import type { Project } from "../../delta/index.js";
import type { UseSite } from "../../sema/index.js";
import { isIsoHeader, mayBeNewerLibcName } from "../../toolchain/index.js";
import { isCertain } from "../severity.js";
import { compileWitness } from "../witnesses.js";

/**
 * Whether a C source calls a function that no other file mentions, with a fully understood command line and no header
 * but the project's own and those of ISO C.
 */
export function callsUnknownFunction({ files }: Project, site: UseSite): boolean {
  const { unit, instance, use } = site;
  const { language, flags, target, system } = unit.command;
  if (language !== "c" || use.role !== "call" || use.fromMacro || instance.via || mayBeNewerLibcName(use.name))
    return false;
  const isInView = unit.trace.inclusions.every(({ resolution }) =>
    resolution.kind === "external"
      ? resolution.supplies === "exports"
      : resolution.kind === "project" || isIsoHeader(resolution.header),
  );
  return (
    isInView &&
    target !== undefined &&
    flags.complete &&
    flags.includeDirsComplete &&
    files.mentioning(use.name).size === 1 &&
    files.defining(use.name).size === 0 &&
    !system!.files.some((path) => files.has(path) && files.text(path).includes(use.name)) &&
    isCertain(compileWitness(site, use.segment))
  );
}
