/** Where in a repository a visitor is, and links to its other pages. */

import { encodePath } from "@coursegit/repos/content/paths";
import { href, type Query, type Visit } from "../../frame/pages/visit.ts";
import type { Browsed } from "../browse.ts";
import type { Renderer } from "../render/renderer.ts";

export interface RepoLocation {
  visit: Visit;
  repo: Browsed;
  /** As it was asked for. Undefined stands for the default branch. */
  ref: string | undefined;
  path: Buffer;
  cursor: string | undefined;
  render: Renderer;
}

/** A location whose `ref` leads to a commit, so the repository is not empty. */
export interface CommitLocation extends RepoLocation {
  commit: string;
}

/** A longer path gets no link. Percent-encoded, it would come near the longest address that nginx takes. */
export const MAX_LINKED_PATH = 1024;

/**
 * Query parameters choose the branch, file and view. In the URL's path, a file's name could be taken for one of git's
 * endpoints, or for an owner.
 */
export function linkTo({ visit, repo, ref }: RepoLocation, query: Query = {}, path?: Buffer): string {
  const address = href(visit, `/${repo.facts.name}.git`, { ref, ...query });
  return path?.length ? pathPrefix(address) + encodePath(path) : address;
}

/** The address, ready for an encoded path to be appended. */
export function pathPrefix(address: string): string {
  return `${address}${address.includes("?") ? "&" : "?"}path=`;
}
