// Node's module hooks, which lead the import of a source file to what compiled.js has made of it.
let folders;

export function initialize(data) {
  folders = data;
}

export async function resolve(specifier, context, nextResolve) {
  const found = await nextResolve(specifier, context);
  if (!found.url.startsWith(folders.from) || !/\.tsx?$/.test(found.url)) return found;
  return { url: folders.to + found.url.slice(folders.from.length).replace(/\.tsx?$/, ".js"), format: "module" };
}
