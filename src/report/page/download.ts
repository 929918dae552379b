const MAX_NAME_LENGTH = 70;

/**
 * Saves a file under the page's name and its own. Names that differ may be cut to the same, and two lists of genes
 * have none, so a checksum of the content keeps different files apart.
 */
export async function download(name: string, extension: string, content: Blob): Promise<void> {
  const words = [document.body.dataset.name ?? "", name].map((part) =>
    [...part.replace(/[^\p{L}\p{N}.+_]+/gu, "-")]
      .slice(0, MAX_NAME_LENGTH)
      .join("")
      .replace(/^[-.]+|-$/g, ""),
  );
  const checksum = checksumOf(new Uint8Array(await content.arrayBuffer()));
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: `${[...words.filter(Boolean), checksum].join("_")}.${extension}`,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** FNV-1a. The browser's own hashes are not there for a page that comes by plain HTTP. */
function checksumOf(bytes: Uint8Array): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
