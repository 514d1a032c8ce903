// What the steps of a review share, whether the App runs them or a command with a plain token.
import type { Remote } from "../../sources/github/api.js";
import type { Analyse } from "./analysis.js";
import type { Logger } from "./task.js";

export interface Session extends Remote {
  readonly analyse: Analyse;
  readonly log: Logger;
}

/** The account that posts. Only what it wrote is trusted. */
export interface Account {
  /** As REST spells it, so an App's ends in `[bot]`. */
  readonly login: string;
  /** Resolving a thread takes `contents: write`. Without it, the comment is minimized. */
  readonly mayResolve: boolean;
}
