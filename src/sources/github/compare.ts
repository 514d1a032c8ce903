// GitHub's comparison of two commits: their merge base, and a list of changed files that may be cut at 300.
import { z } from "zod";
import { readShape, type Remote, shaSchema, UNPARSED } from "./api.js";

export interface Commit {
  readonly sha: string;
  /** The hash of its root folder, where GitHub has told it. */
  readonly tree?: string;
}

export const changedFileSchema = z.object({
  filename: z.string(),
  previous_filename: z.string().nullish(),
  status: z.string(),
  sha: z.string().nullish(),
  patch: z.string().nullish(),
});

export type ChangedFile = z.infer<typeof changedFileSchema>;

export interface Comparison {
  /** What `base` named. */
  readonly tip: Commit;
  readonly mergeBase: Commit;
  readonly head: Commit;
  /** From the merge base to the head. Only a hint: whatever is made from it is checked by its hash. */
  readonly files: readonly ChangedFile[];
}

const commitSchema = z
  .object({
    sha: shaSchema,
    commit: z
      .object({ tree: z.object({ sha: shaSchema }) })
      .optional()
      .catch(undefined),
  })
  .transform(({ sha, commit }): Commit => ({ sha, tree: commit?.tree.sha }));

const comparisonSchema = z.object({
  base_commit: commitSchema,
  merge_base_commit: commitSchema,
  commits: z.array(commitSchema).default([]),
  files: z.array(changedFileSchema).default([]),
});

export async function fetchComparison(remote: Remote, base: string, headSha: string): Promise<Comparison> {
  // Without paging, the last commit in the list is the head, however many there are.
  const { data } = await remote.octokit.rest.repos.compareCommitsWithBasehead({
    ...remote.repo,
    basehead: `${base}...${headSha}`,
    ...UNPARSED,
  });
  const answer = await readShape(comparisonSchema, data, "the comparison of two commits");
  const head = [...answer.commits, answer.merge_base_commit].find(({ sha }) => sha === headSha) ?? { sha: headSha };
  return { tip: answer.base_commit, mergeBase: answer.merge_base_commit, head, files: answer.files };
}
