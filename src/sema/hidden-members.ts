// Decides whether an unqualified name may be a member that we cannot see, of a class around the use.
import { mayBeFrameworkMember } from "../toolchain/index.js";
import { frameworkOfName } from "./framework-names.js";
import { definitionsOf, hasUnknownMembers, hierarchyOf, resolveType, scopesAround } from "./lookup.js";
import { siteOf, type VisibleDeclaration } from "./translation-unit.js";
import type { UseSite } from "./uses.js";

/** The tables list the members of the frameworks' classes, so deriving from `QWidget` leaves only those in doubt. */
export function mayBeHiddenMember(site: UseSite): boolean {
  const { unit, use, context } = site;
  const [innermost = "", ...outer] = scopesAround(site);
  if (context.qualifier && definitionsOf(unit, innermost).length === 0 && hasUnknownMembers(site)) return true;
  const classes = [innermost, ...outer]
    .filter((scope) => scope !== "")
    .flatMap((scope) => hierarchyOf(unit, scope).scopes)
    .flatMap((scope) => definitionsOf(unit, scope));
  return classes.some((each) => mayGetFromMacro(each, use.name) || mayInherit(each, use.name));
}

function mayGetFromMacro({ unit, instance, declaration }: VisibleDeclaration, name: string): boolean {
  if (!declaration.mayHaveUnknownMembers) return false;
  const isQtClass = ["Q_OBJECT", "Q_GADGET"].some((macro) => unit.files.mentionTest(macro)(instance.path));
  return !isQtClass || mayBeFrameworkMember("Qt", name);
}

/** Whether a direct base that the project does not define may have the member. */
function mayInherit(derived: VisibleDeclaration, name: string): boolean {
  return (derived.declaration.bases ?? []).some((base) => {
    const type = resolveType(base, siteOf(derived));
    if (type?.kind === "standard") return false;
    if (type?.kind === "declared" && definitionsOf(derived.unit, type.name).length > 0) return false;
    const framework = type && frameworkOfName(derived.unit, type.name);
    return !framework || mayBeFrameworkMember(framework.framework, name);
  });
}
