// Points a stack trace at the TypeScript. Node's own `--enable-source-maps` would read the map of every module at each
// start, and on each worker thread; here only those of a failure's frames are read.

/** The stack with each `file:///….js:line:column` as `….ts:line`. A frame that has no source map stays as it is. */
export function sourceStack(stack: string): string {
  const { readFileSync } = process.getBuiltinModule("node:fs");
  const { SourceMap } = process.getBuiltinModule("node:module");
  const { fileURLToPath } = process.getBuiltinModule("node:url");
  return stack.replace(/(file:\S+\.js):(\d+):(\d+)/g, (frame, url: string, line: string, column: string) => {
    try {
      const map = new SourceMap(JSON.parse(readFileSync(new URL(`${url}.map`), "utf8")));
      const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
      if (!("originalSource" in entry)) return frame;
      return `${fileURLToPath(new URL(entry.originalSource, url))}:${entry.originalLine + 1}`;
    } catch {
      return frame;
    }
  });
}
