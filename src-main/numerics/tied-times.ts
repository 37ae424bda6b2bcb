/** Times worked out from dates may differ in their last bits, so all up to this one count as equal to `time`. */
export const tiedUpTo = (time: number): number => time + 1e-10 * Math.abs(time)

/** One past the last of the ascending `times[low]` to `times[high - 1]` that is at or before `time`. */
export function endOfTimesUpTo(times: ArrayLike<number>, time: number, low = 0, high: number = times.length): number {
  const limit = tiedUpTo(time)
  while (low < high) {
    const middle = (low + high) >> 1
    if (times[middle] <= limit) low = middle + 1
    else high = middle
  }
  return low
}
