// A check run's `external_id`. Runs belong to commits, and their events name no pull request from a fork, so this is
// how a run is traced back. docs/pull-requests.md gives the format.

export const CHECK_NAME = "headerbot";
export const FIX_ACTION = "fix";

export type Subject =
  { readonly kind: "pull"; readonly number: number } | { readonly kind: "merge-group"; readonly baseSha: string };

export interface RunId {
  readonly subject: Subject;
  /** Stands for the pull request's base branch. Empty when there is none, or when it could not be read. */
  readonly baseKey: string;
}

export function formatRunId({ subject, baseKey }: RunId): string {
  return `v1:${subjectKey(subject)}:${baseKey}`;
}

export function parseRunId(text: string | null | undefined): RunId | undefined {
  const match = /^v1:(?:pull:(\d+)|merge-group:([0-9a-f]{40})):([0-9a-f]*)$/.exec(text ?? "");
  if (!match) return undefined;
  const [, number, baseSha, baseKey = ""] = match;
  const subject: Subject = baseSha ? { kind: "merge-group", baseSha } : { kind: "pull", number: Number(number) };
  return { subject, baseKey };
}

export const subjectKey = (subject: Subject): string =>
  `${subject.kind}:${subject.kind === "pull" ? subject.number : subject.baseSha}`;
