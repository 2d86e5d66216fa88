// An import of "node:fs" would also load its streams and promises.
const { readFileSync } = process.getBuiltinModule("node:fs");

export const manifest: { readonly version: string; readonly description: string } = JSON.parse(
  readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
);
