// Dates and times of day, as seconds since 1970. Without a zone they are taken as they stand, with no summer time.
import { SECONDS } from "./units.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const CLOCK = /(?:^|T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s?([ap]m)?\s?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

export type DayOrder = "day first" | "month first";

/** NaN if the calendar has no such day. */
export function calendarDay(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / 1000 : Number.NaN;
}

function secondsOf([, h, m, s = "0", half, sign, zoneHours = "0", zoneMinutes = "0"]: RegExpExecArray): number {
  const hours = half ? (Number(h) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(h);
  const seconds = Number(s.replace(",", "."));
  const sum = 3600 * hours + 60 * Number(m) + seconds;
  if (Number(m) > 59 || seconds >= 61 || sum > SECONDS.day || (half && Number(h) > 12)) return Number.NaN;
  return sum - (sign === "-" ? -60 : 60) * (60 * Number(zoneHours) + Number(zoneMinutes));
}

/** The seconds since midnight of "14:30" or "2:30:15 pm"; else NaN. */
export function parseClock(text: string): number {
  const clock = text.length < 40 ? CLOCK.exec(text) : null;
  return clock?.index === 0 ? secondsOf(clock) : Number.NaN;
}

function dayOf(text: string, order: DayOrder | undefined): number {
  const parts = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.split(/[-/.,\s]+/).filter(Boolean);
  if (parts.length !== 3 || /^[\d\s.,]*[\s,][\d\s.,]*$/.test(text)) return Number.NaN;
  const named = parts.findIndex((part) => /^[a-z]{3,}$/i.test(part));
  const [a, b, c] = parts.map((part, k) => {
    if (k === named) return 1 + MONTHS.findIndex((month) => month.startsWith(part.toLowerCase()));
    return /^\d+$/.test(part) ? Number(part) : Number.NaN;
  });
  if (/^\d{4}$/.test(parts[0])) return calendarDay(a, b, c);
  if (!/^\d{4}$/.test(parts[2])) return Number.NaN;
  const known = named === 0 ? "month first" : named === 1 || text.includes(".") ? "day first" : order;
  if (!known) return Number.NaN;
  return known === "day first" ? calendarDay(c, b, a) : calendarDay(c, a, b);
}

/** 2024-03-01T06:00, 20240301, 1.3.2024 6:00, 1 Mar 2024 and their like; else NaN. 01/03/2024 needs the `order`. */
export function parseDate(text: string, order?: DayOrder): number {
  if (text.length > 60) return Number.NaN;
  const clock = CLOCK.exec(text);
  return dayOf(text.slice(0, clock?.index).trim(), order) + (clock ? secondsOf(clock) : 0);
}

export function isDate(text: string): boolean {
  return !Number.isNaN(parseDate(text, "day first")) || !Number.isNaN(parseDate(text, "month first"));
}

/** A spreadsheet's count of days, which is 25569 at the start of 1970. It is rounded to a millisecond. */
export function serialDate(days: number): number {
  return Math.round((days - 25_569) * SECONDS.day * 1000) / 1000;
}
