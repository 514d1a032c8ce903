/** GitHub's caps. A test lowers one to reach it with a small repository. */
export const GITHUB_LIMITS = {
  treeEntries: 100_000,
  treeBytes: 7_000_000,
  pullFiles: 3_000,
  compareFiles: 300,
  patchLines: 20_000,
  patchBytes: 500_000,
  blobTextBytes: 512_000,
  blobBytes: 100 * 1024 * 1024,
  contentsBytes: 1024 * 1024,
  folderEntries: 1_000,
  commentCharacters: 65_536,
  requestsPerHour: 5_000,
  tokenSeconds: 3_600,
  webhookSeconds: 10,
};

export type Limits = typeof GITHUB_LIMITS;
