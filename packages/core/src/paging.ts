/** Lists are paged by key, so that a row added or removed meanwhile shifts no other row. */
import { throwRefusal } from "./refusal.ts";

export const MAX_PAGE = 1000;
export const DEFAULT_PAGE = 100;

export interface PageRequest {
  limit: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

function keyIn(cursor: string, form: RegExp): string {
  const key = Buffer.from(cursor, "base64url").toString();
  if (!form.test(key) || toCursor(key) !== cursor) {
    throwRefusal("invalid", "This cursor is not from this list.", "Pass the value of next from the page before.");
  }
  return key;
}

const toCursor = (key: string | number): string => Buffer.from(String(key)).toString("base64url");

/** The page starts after this name. */
export function afterName({ cursor }: PageRequest): string {
  return cursor === undefined ? "" : keyIn(cursor, /^[ -~]{1,300}$/);
}

/** The page starts after this number. */
export function afterNumber({ cursor }: PageRequest): number {
  return cursor === undefined ? 0 : Number(keyIn(cursor, /^\d{1,15}$/));
}

/** `rows` are those after the cursor. Fetch one more than the limit: the extra row shows that another page follows. */
export function toPage<Item>(rows: Item[], { limit }: PageRequest, keyOf: (row: Item) => string | number): Page<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit), next: last === undefined ? null : toCursor(keyOf(last)) };
}

/** One page, by name, of a list that is already in memory. */
export function pageByName<Item>(all: Item[], request: PageRequest, nameOf: (item: Item) => string): Page<Item> {
  const after = afterName(request);
  const rest = all.filter((item) => nameOf(item) > after).sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  return toPage(rest, request, nameOf);
}
