export const RENEWAL = "`npx vitest run test/key-reference -u` renews it.";

export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/\s*\n\s*/g, " ")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

export function code(text: unknown): string {
  return `\`${text}\``;
}

/** Blocks with a blank line between them; empty ones are left out. */
export function page(...blocks: readonly string[]): string {
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
