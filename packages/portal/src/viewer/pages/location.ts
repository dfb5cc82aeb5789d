/** Where in a repository a visitor is, and the addresses of other places in it. */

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

/** A place in a repository that is not empty. */
export interface CommitLocation extends RepoLocation {
  commit: string;
}

/** Encoded, a longer one would come near the longest address that nginx takes. */
export const MAX_LINKED_PATH = 1024;

/** All of a place is in the query, so no file's name can be taken for one of git's endpoints, or for an owner. */
export function linkTo({ visit, repo, ref }: RepoLocation, query: Query = {}, path?: Buffer): string {
  const address = href(visit, `/${repo.facts.name}.git`, { ref, ...query });
  return path?.length ? pathPrefix(address) + encodePath(path) : address;
}

/** The address, ready for an encoded path to be appended. */
export function pathPrefix(address: string): string {
  return `${address}${address.includes("?") ? "&" : "?"}path=`;
}
