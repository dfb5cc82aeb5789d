import type { Facts } from "@coursegit/core/facts";
import type { FileLock } from "@coursegit/core/file-locks";
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { onlyActive } from "@coursegit/gate/file-locks/file-locks";
import type { Services } from "@coursegit/gate/services";

/** One page of a repository's locks, and those on it that are active. */
export async function pageOfLocks(
  services: Services,
  facts: Facts,
  locks: FileLock[],
  request: PageRequest,
): Promise<Page<FileLock> & { active: FileLock[] }> {
  const after = afterNumber(request);
  const rest = locks.filter(({ id }) => id > after);
  const page = toPage(rest, request, ({ id }) => id);
  return { ...page, active: await onlyActive(services, facts, page.items) };
}
