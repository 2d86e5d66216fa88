export const SEARCHES = ["auto", "bih", "bih-front", "full-front"] as const;
export type Search = (typeof SEARCHES)[number];
