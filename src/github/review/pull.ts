// A pull request as it is now. An event only says what it was.
import { createHash } from "node:crypto";
import { z } from "zod";
import { eachPage, expectShape, type Remote, shaSchema } from "../../sources/github/api.js";
import { type ChangedFile, changedFileSchema } from "../../sources/github/compare.js";

export interface Pull {
  readonly number: number;
  readonly isOpen: boolean;
  readonly isDraft: boolean;
  readonly isFork: boolean;
  readonly updatedAt?: string;
  readonly headSha: string;
  readonly headRef: string;
  /** Neither the merge base nor reliably the branch's tip. */
  readonly baseSha: string;
  readonly baseRef: string;
  /** A short hash of `baseRef`, to tell later that the pull request was aimed elsewhere. */
  readonly baseKey: string;
  readonly repositoryUrl?: string;
}

const sideSchema = z.object({
  sha: shaSchema,
  ref: z.string(),
  repo: z.object({ id: z.number(), html_url: z.string().optional() }).nullish(),
});

export const pullSchema = z
  .object({
    number: z.number(),
    state: z.string(),
    draft: z.boolean().nullish(),
    updated_at: z.string().optional(),
    head: sideSchema,
    base: sideSchema,
  })
  .transform(({ number, state, draft, updated_at: updatedAt, head, base }): Pull => ({
    number,
    isOpen: state === "open",
    isDraft: draft === true,
    isFork: !head.repo || head.repo.id !== base.repo?.id,
    updatedAt,
    headSha: head.sha,
    headRef: head.ref,
    baseSha: base.sha,
    baseRef: base.ref,
    baseKey: createHash("sha256").update(base.ref).digest("hex").slice(0, 12),
    repositoryUrl: base.repo?.html_url,
  }));

export async function fetchPull({ octokit, repo }: Remote, number: number): Promise<Pull> {
  const { data } = await octokit.rest.pulls.get({ ...repo, pull_number: number });
  return expectShape(pullSchema, data, "the pull request");
}

/** Whether `pull` is still open, at the same head and aimed at the same branch. */
export async function isCurrent(remote: Remote, pull: Pull): Promise<boolean> {
  const now = await fetchPull(remote, pull.number);
  return now.isOpen && now.headSha === pull.headSha && now.baseKey === pull.baseKey;
}

/** GitHub's own patches for `paths`, by either of a file's names. It lists no more than 3,000 files. */
export async function fetchPullFiles(
  { octokit, repo }: Remote,
  number: number,
  paths: ReadonlySet<string>,
): Promise<ChangedFile[]> {
  const files: ChangedFile[] = [];
  const unseen = new Set(paths);
  const pages = eachPage(z.array(changedFileSchema), "the pull request's files", (page) =>
    octokit.rest.pulls.listFiles({ ...repo, pull_number: number, ...page }),
  );
  for await (const page of pages) {
    for (const file of page) {
      const names = [file.filename, file.previous_filename ?? file.filename];
      if (names.some((name) => paths.has(name))) files.push(file);
      for (const name of names) unseen.delete(name);
    }
    if (unseen.size === 0) break;
  }
  return files;
}
