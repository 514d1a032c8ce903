// The root fields that read.
import { findEntry } from "../git/trees.js";
import { visibleRepository } from "../http/auth.js";
import type { TokenCall } from "../http/request.js";
import type { Actor } from "../model/accounts.js";
import type { Repository } from "../model/repository.js";
import { gitObjectNode, locate, locatedNode, pullNode, requirePermission, TypedError } from "./nodes.js";

/** `mentioned` are the hashes in the query. */
export const queries = (call: TokenCall, mentioned: readonly string[]): object => ({
  viewer: { login: call.actor.login },
  node: ({ id }: { id: string }) => locatedNode(call.actor, locate(call, id)),
  repository({ owner, name }: { owner: string; name: string }) {
    const repository = repositoryNamed(call, `${owner}/${name}`);
    repository.store.prefetch(mentioned);
    return repositoryNode(call.actor, repository);
  },
});

export function repositoryNamed({ github, actor }: TokenCall, fullName: string): Repository {
  const repository = visibleRepository(github, actor, fullName);
  if (!repository) throw new TypedError("NOT_FOUND", `Could not resolve to a Repository with the name '${fullName}'.`);
  return repository;
}

const repositoryNode = (actor: Actor, repository: Repository): object => ({
  id: `R_${repository.id}`,
  databaseId: repository.id,
  name: repository.name,
  nameWithOwner: repository.fullName,
  isPrivate: repository.private,
  object({ oid, expression = "" }: { oid?: string; expression?: string }) {
    requirePermission(actor, repository, "contents:read");
    const id = oid ?? evaluate(repository, expression);
    return id ? gitObjectNode(repository, id) : null;
  },
  pullRequest({ number }: { number: number }) {
    requirePermission(actor, repository, "pull_requests:read");
    const pull = repository.pulls[number - 1];
    if (!pull) throw new TypedError("NOT_FOUND", `Could not resolve to a PullRequest with the number of ${number}.`);
    return pullNode(actor, pull);
  },
});

/** `REV` or `REV:path`. */
function evaluate(repository: Repository, expression: string): string | undefined {
  const [ref = "", path] = expression.split(/:(.*)/s);
  const commit = repository.resolve(ref);
  if (path === undefined) return commit ?? ref;
  return commit && findEntry(repository.store, repository.treeOf(commit), path)?.id;
}
