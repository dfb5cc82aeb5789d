// Writes zips field by field, so that a test can have one that no sound program would write.
import { crc32, deflateRawSync } from "node:zlib";

const words = (...values) => Buffer.from(new Uint16Array(values).buffer);
const longs = (...values) => Buffer.from(new Uint32Array(values).buffer);

/**
 * Takes `{name: content}`, or a list of `{name, content, ...fields}`. An entry with a `mode` is made by Unix, any other
 * by Windows. Flag 8 puts the sizes after the data.
 */
export function zipOf(entries) {
  const list = Array.isArray(entries) ? entries : Object.entries(entries).map(([name, content]) => ({ name, content }));
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const entry of list) {
    const [name, content] = [Buffer.from(entry.name), Buffer.from(entry.content ?? "")];
    const { flags = 0, method = 8, mode, size = content.length, sum = crc32(content), extra = Buffer.alloc(0) } = entry;
    const data = method === 0 ? content : deflateRawSync(content);
    const [start, sizes] = [words(20, flags, method, 0, 33), longs(sum, data.length, size)];
    const [before, after] = flags & 8 ? [longs(0, 0, 0), [longs(0x08074b50), sizes]] : [sizes, []];
    const body = Buffer.concat([longs(0x04034b50), start, before, words(name.length, 0), name, data, ...after]);
    directory.push(
      longs(0x02014b50),
      words(mode ? 0x314 : 20),
      start,
      sizes,
      words(name.length, extra.length, 0, 0, 0),
    );
    directory.push(longs((mode ?? 0) * 0x10000, offset), name, extra);
    bodies.push(body);
    offset += body.length;
  }
  const index = Buffer.concat(directory);
  const end = [longs(0x06054b50), words(0, 0, list.length, list.length), longs(index.length, offset), words(0)];
  return Buffer.concat([...bodies, index, ...end]);
}

/** Info-ZIP's extra field, which gives the UTF-8 of a name in a code page. */
export function unicodeField(raw, name) {
  const data = Buffer.concat([Buffer.from([1]), longs(crc32(raw)), Buffer.from(name)]);
  return Buffer.concat([words(0x7075, data.length), data]);
}
