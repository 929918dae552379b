/** node:crypto is loaded at the first call, since most commands never need it. */
export function sha256Of(text: string): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(text).digest("hex");
}

/** The SHA-256 of a value's JSON. */
export function hashOf(facts: unknown): string {
  return sha256Of(JSON.stringify(facts));
}
