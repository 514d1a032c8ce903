// Tells which files can use the members of a class. Members have everyday names such as `size`, so most files that
// mention one mean the member of another class.
import { overlapTest, remember } from "../base/collections.js";
import { identifierOf, UNNAMED } from "../syntax/index.js";
import type { LostNameSearch } from "./lost-name-search.js";
import type { Project } from "./project.js";

/** With up to this many files that mention a member, checking them all is cheaper than narrowing them down. */
const FEW_USERS = 12;

/** Returns a test for whether a file that mentions `member` can get hold of an object of one of these classes. */
export function memberUserTest(
  search: LostNameSearch,
  classes: readonly string[],
): (path: string, member: string) => boolean {
  const { head } = search.change;
  const isRare = new Map<string, boolean>();
  let tests: ((path: string) => boolean)[] | undefined;
  return (path, member) => {
    if (remember(isRare, member, () => search.usersOf(member).size <= FEW_USERS)) return true;
    if (classes.some((name) => head.files.mentionTest(name)(path))) return true;
    tests ??= [...namesLeadingTo(head, search, classes)].map((name) => head.files.mentionTest(name));
    return tests.some((mentions) => mentions(path));
  };
}

/**
 * The names through which code reaches an object of the classes: their aliases and derived classes, and the functions,
 * variables and fields that a header declares with one of those types.
 */
function namesLeadingTo(
  { files, units, commands }: Project,
  search: LostNameSearch,
  classes: readonly string[],
): Set<string> {
  const types = new Set(classes.map(identifierOf));
  const values = new Set<string>();
  for (const type of types) {
    for (const path of [...search.usersOf(type)].filter((each) => commands.isHeader(each))) {
      const { unit, instance } = units.likeliestFor(path);
      const namesType = overlapTest(files.linesMentioning(path, [type]));
      for (const macro of files.macrosNaming(path, type)) values.add(macro);
      for (const { kind, name, type: declared, bases, firstLine, line } of unit.outline(instance).declarations) {
        if (kind === "namespace" || name.includes(UNNAMED) || identifierOf(name) === "operator") continue;
        if (kind === "class" || kind === "typedef") {
          if (
            declared?.name === type ||
            bases?.some((base) => base.name === type) ||
            (kind === "typedef" && namesType(line, line))
          )
            types.add(name);
        } else if (declared?.name === type || (declared && !declared.builtin && namesType(firstLine, line)))
          values.add(identifierOf(name));
      }
    }
  }
  return new Set([...types, ...values]);
}
