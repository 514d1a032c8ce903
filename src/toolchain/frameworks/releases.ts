// How far the tables of a framework hold for the releases that they were not made from.
import type { FrameworkHeader } from "./lookup.js";

/**
 * Whether a name that no release in the table brings along is missing in the other releases too. Boost and the test
 * frameworks rearrange their includes in most releases, and the tables have only one or two of those.
 */
export const hasStableIncludes = ({ framework }: FrameworkHeader): boolean => /^(Qt|GLib|GTK)$/.test(framework);
