const DPI = 300;
const CSS_PIXELS_PER_INCH = 96;
const SIGNATURE_LENGTH = 8;
/** The chunk pHYs for 11,811 pixels to the metre, with its length and its checksum. */
const RESOLUTION = "00000009 70485973 00002e23 00002e23 01 78a53f76";

/** Draws an SVG of this size in CSS pixels as a PNG of the same size on paper, at 300 dpi. */
export async function pngOf(svg: string, width: number, height: number): Promise<Blob> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const [across, down] = [width, height].map((side) => Math.round((side * DPI) / CSS_PIXELS_PER_INCH));
  const canvas = Object.assign(document.createElement("canvas"), { width: across, height: down });
  canvas.getContext("2d")?.drawImage(image, 0, 0, across, down);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, "image/png"));
  if (!blob) throw new Error(`this browser cannot make a picture of ${across} x ${down} pixels`);
  return withResolution(await blob.arrayBuffer());
}

/** A browser states no resolution in its PNGs, or that of a screen. */
function withResolution(png: ArrayBuffer): Blob {
  const chunks: ArrayBuffer[] = [];
  for (let start = SIGNATURE_LENGTH; start < png.byteLength; ) {
    const end = start + 12 + new DataView(png).getUint32(start);
    if (new TextDecoder().decode(png.slice(start + 4, start + 8)) !== "pHYs") chunks.push(png.slice(start, end));
    start = end;
  }
  const [header, ...rest] = chunks;
  const resolution = Uint8Array.from(RESOLUTION.match(/\w\w/g) ?? [], (byte) => Number.parseInt(byte, 16));
  return new Blob([png.slice(0, SIGNATURE_LENGTH), header, resolution, ...rest], { type: "image/png" });
}
