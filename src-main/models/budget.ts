// A result should follow the form as it changes, so an extra that was not asked for is made only while it is quick.
// Work is counted in multiplications and not timed, so that the same analysis gives the same result on every machine.

/** What an extra may cost unasked: up to about a second for further numbers, and a tenth of that for pictures alone. */
export const budgets = { numbers: 1e8, pictures: 1e7 } as const

/** Below this the extras arrive with the main table, which is then not shown ahead of them. */
export const noticeableWork = 1e5

/** One evaluation of a likelihood. The 6 stands for a row's exponential and its other costs that do not grow with p². */
export const workOfPass = (rows: number, p: number): number => rows * (p + 6) ** 2

/** Refitting for each term in turn, as its test and its profile curve do. */
export const workOfRefits = (rows: number, p: number): number => p * workOfPass(rows, p)

/** Residuals, sorting and smoothing, which visit each cell of the design some twenty times. */
export const workOfResiduals = (rows: number, p: number): number => 20 * rows * p
