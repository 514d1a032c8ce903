// Tells whether a header defines one of the macros that the parser has a stand-in for.
import { isQtStandIn } from "../../syntax/index.js";
import { CONVENTIONS, type Framework } from "./conventions.js";
import { frameworkHeader, frameworkSupply } from "./lookup.js";

/**
 * Whether an external header defines the macro that a stand-in is for. Undefined if it is not one of the framework's
 * own headers, since it may then belong to a library that is built on the framework.
 */
export function definesFrameworkMacro(includeName: string, macro: string): boolean | undefined {
  const frameworks: readonly Framework[] = isQtStandIn(macro) ? ["Qt"] : ["GLib", "GTK"];
  if (!frameworks.some((framework) => CONVENTIONS[framework].headers.test(includeName))) return undefined;
  const header = frameworkHeader(includeName);
  return header && frameworkSupply(header, macro) !== "never";
}
