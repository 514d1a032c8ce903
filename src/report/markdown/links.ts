// Links to places at the commits that were reviewed, which stay right whatever is pushed later.
import type { Place } from "../../review/result.js";
import { code } from "./text.js";

export interface Links {
  readonly repositoryUrl: string;
  /** The merge base's hash. */
  readonly base: string;
  readonly head: string;
}

const MAX_URL_LENGTH = 2000;

export function placeLink({ path, line, side }: Place, links: Links): string {
  const label = code(`${path}:${line}`);
  const url = `${links.repositoryUrl}/blob/${links[side]}/${path.split("/").map(encodeName).join("/")}#L${line}`;
  const link = url.length > MAX_URL_LENGTH ? label : `[${label}](${url})`;
  return side === "base" ? `${link} (before the change)` : link;
}

/** The round trip through bytes replaces a lone surrogate, on which `encodeURIComponent` throws. */
const encodeName = (name: string): string =>
  encodeURIComponent(Buffer.from(name).toString()).replace(
    /[()'!*~]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
