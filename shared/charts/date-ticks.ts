const millisecondsInDay = 86_400_000
const stepsInMonths = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200]

/** The starts of years, months or days between two dates, as days since 1970, with no more of the date than they need. */
export function dateTicks(low: number, high: number, most: number): { value: number; label: string }[] {
  const dateOf = (days: number): Date => new Date(days * millisecondsInDay)
  const tick = (value: number, length: number): { value: number; label: string } => ({
    value,
    label: dateOf(value).toISOString().slice(0, length),
  })
  const multiples = (from: number, to: number, step: number): number[] =>
    Array.from(
      { length: Math.floor(to / step) - Math.ceil(from / step) + 1 },
      (_, k) => (Math.ceil(from / step) + k) * step,
    )
  const [first, last] = [low, high].map((days) => 12 * dateOf(days).getUTCFullYear() + dateOf(days).getUTCMonth())
  if (last - first < 3) return multiples(low, high, Math.ceil((high - low) / most) || 1).map((day) => tick(day, 10))
  const step = stepsInMonths.find((months) => (last - first) / months <= most) ?? last - first
  return multiples(first, last, step)
    .map((month) => tick(Date.UTC(Math.floor(month / 12), month % 12) / millisecondsInDay, step < 12 ? 7 : 4))
    .filter(({ value }) => value >= low)
}
