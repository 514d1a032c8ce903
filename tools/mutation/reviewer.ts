// headerbot's side of a trial.
import type { Finding } from "../../src/review/result.js";
import type { Change } from "./files.js";

export interface Reviewer {
  review(change: Change): Promise<readonly Finding[]>;
  /** The findings of a review with no base, as `check --all` makes. With `stems`, other files may be left out. */
  reviewTree(change: Change, stems?: ReadonlySet<string>): Promise<readonly Finding[]>;
  /** The change with the safe fixes applied on top. */
  fix(change: Change): Promise<Change>;
  close(): void;
}
