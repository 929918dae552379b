import type { PageData } from "../common/page-data.js";
import { byId } from "./dom.js";

/** Runs a page's program. If that fails, the page stays as it is without JavaScript. */
export async function start(program: (data: PageData) => void): Promise<void> {
  const { classList } = document.documentElement;
  try {
    const data = await unpack(byId("data").textContent ?? "");
    // A plot needs its size, and so has to be in view when it is made.
    classList.add("ready");
    program(data);
  } catch (error) {
    classList.remove("ready");
    throw error;
  }
}

/** Undoes data/pack.ts. */
async function unpack(base64: string): Promise<PageData> {
  const signs = atob(base64);
  const zipped = new Uint8Array(signs.length);
  for (let i = 0; i < signs.length; i++) zipped[i] = signs.charCodeAt(i);
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const all = new Uint8Array(await new Response(stream).arrayBuffer());
  let offset = 4 + new DataView(all.buffer).getUint32(0, true);
  const revive = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(revive);
    if (!("packed" in value && "width" in value))
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, revive(part)]));
    const [length, width] = [Number(value.packed), Number(value.width)];
    const bytes = new Uint8Array(length * width);
    for (let rank = 0; rank < width; rank++) for (let i = 0; i < length; i++) bytes[i * width + rank] = all[offset++];
    return width === 4 ? new Int32Array(bytes.buffer) : new Float64Array(bytes.buffer);
  };
  return revive(JSON.parse(new TextDecoder().decode(all.subarray(4, offset)))) as PageData;
}
