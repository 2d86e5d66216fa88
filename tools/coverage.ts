// V8's coverage, for tests that run `dist/`. Node loads those files as they are, whereas the stock provider would look
// up V8's offsets in Vite's rewriting of them. This one reads each file and its source map from the disk.
import { readFileSync } from "node:fs";
import v8 from "@vitest/coverage-v8";
import type { CoverageProvider, CoverageProviderModule } from "vitest/node";

async function transformFile(path: string): Promise<{ code: string; map: unknown }> {
  return { code: readFileSync(path, "utf8"), map: JSON.parse(readFileSync(`${path}.map`, "utf8")) };
}

export default {
  ...v8,
  getProvider: async (): Promise<CoverageProvider> => Object.assign(await v8.getProvider(), { transformFile }),
} satisfies CoverageProviderModule;
