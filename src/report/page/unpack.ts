import type { PageData } from "../common/page-data.js";

/** Undoes pack.ts. */
export async function unpack(base64: string): Promise<PageData[]> {
  const stream = new Blob([fromBase64(base64)]).stream().pipeThrough(new DecompressionStream("gzip"));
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
  return revive(JSON.parse(new TextDecoder().decode(all.subarray(4, offset)))) as PageData[];
}

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < characters.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}
