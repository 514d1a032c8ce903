// A source that the default build leaves out is read with flags that were not made for it, so it may reach another
// platform's twin of its header. A conflict with that twin says nothing about the build that compiles the source.
import { basename, dirname } from "../base/paths.js";
import { NO, YES } from "../base/truth.js";
import { chainTo, type Inclusion, isForcedInclude } from "../preprocess/index.js";
import type { VisibleDeclaration } from "../sema/index.js";
import { branchesAround, groupOf } from "../syntax/index.js";
import { otherPlatformOf } from "../toolchain/index.js";

/** Whether the declaration is in a header that the source's own build may replace with another. */
export function mayBeWrongTwin({ unit, instance }: VisibleDeclaration): boolean {
  const { files, command } = unit;
  if (command.built === YES || !instance.via) return false;
  if (areInDifferentPorts(command.path, instance.path)) return true;
  const [platform, headerPlatform] = [command.path, instance.path].map((path) => otherPlatformOf(path)?.toLowerCase());
  if (platform && platform === headerPlatform) return false;
  const namesakes = files.named(basename(instance.path));
  if (namesakes.length > 1) return dirname(instance.path) !== dirname(command.path);
  // `pad_linux.cpp` is meant for `pad_linux.h`, however that is chosen.
  const isOwnHeader = stemOf(instance.path) === stemOf(command.path);
  return !isOwnHeader && !command.assumed && command.built === NO && chainTo(instance).some(hasAlternative);
}

/** Matches up to the folder of one port, as in `src/platform/esp32/`, and captures the folder that holds the ports. */
const PORT = /^((?:.*?\/)?(?:platforms?|ports?|arch|os|boards?|variants))\/(?!common\/|shared\/|include\/)[^/]+\//;

function areInDifferentPorts(a: string, b: string): boolean {
  const [left, right] = [PORT.exec(a), PORT.exec(b)];
  return left !== null && right !== null && left[1] === right[1] && left[0] !== right[0];
}

const stemOf = (path: string): string => basename(path).replace(/\.\w+$/, "");

/** Whether another branch of an `#if` around the include has an include too. */
function hasAlternative(inclusion: Inclusion): boolean {
  if (isForcedInclude(inclusion)) return false;
  const { scan } = inclusion.from;
  const hasInclude = (branch: number): boolean =>
    scan.directives.slice(branch, scan.directives[branch]!.next ?? branch).some(({ kind }) => kind === "include");
  return branchesAround(scan, inclusion.directive).some((taken) =>
    groupOf(scan, taken).some((branch) => branch !== taken && hasInclude(branch)),
  );
}
