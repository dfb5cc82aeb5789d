const BASE = "http://pages.invalid";
const MAX_LENGTH = 2000;

/** Where to go after signing in, as a path below the prefix. Whatever could lead elsewhere becomes the start page. */
export function ownPath(text = ""): string {
  const url = text.startsWith("/") ? URL.parse(text, BASE) : null;
  // A path such as /.//host comes out of the parser with two slashes in front, which a browser takes for a host.
  if (url?.origin !== BASE || url.pathname.startsWith("//") || url.href.length > MAX_LENGTH) return "/";
  return url.pathname + url.search;
}
