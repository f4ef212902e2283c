const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** Timers overflow beyond this, and then fire at once. */
const LONGEST_TIMER_MS = 2 ** 30;

/** Converts a duration such as `90s` or `10m` to milliseconds. */
export function parseDuration(text: string): number {
  return Math.min(Number.parseInt(text, 10) * (MILLISECONDS[text.replace(/^\d+/, '')] ?? 1), LONGEST_TIMER_MS);
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(1))} s`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return power === 0 ? `${Math.round(bytes)} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMG'[power - 1]}iB`;
}

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;
