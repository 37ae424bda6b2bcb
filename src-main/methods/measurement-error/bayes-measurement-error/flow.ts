/** The speed of a flow at node `node` of an even grid, in cells. Between nodes it is linear. */
export interface Field {
  speedAt(node: number): number
}

/**
 * Follows a field exactly for one unit of time. Whatever the field, that is a one-to-one map whose inverse is the flow
 * of the opposite field, and which never crosses a node where the speed is 0. The grid must end in such nodes.
 */
export class Flow {
  /** After `follow`: where the point is, and the logarithm of the map's derivative there. */
  position: number = 0
  logJacobian: number = 0

  follow(field: Field, start: number, cell: number): void {
    let left = field.speedAt(cell)
    let right = field.speedAt(cell + 1)
    let speed = left + (right - left) * (start - cell)
    let position = start
    let logJacobian = 0
    for (let remaining = 1; ;) {
      const slope = right - left
      const end = position + speed * (slope === 0 ? remaining : Math.expm1(slope * remaining) / slope)
      const isRising = speed > 0
      const edge = isRising ? cell + 1 : cell
      const edgeSpeed = isRising ? right : left
      const isPast = isRising ? end > edge : end < edge
      if (!(isPast && edgeSpeed * speed > 0)) {
        this.position = isPast ? edge : end
        this.logJacobian = logJacobian + slope * remaining
        return
      }
      const atSameSpeed = (edge - position) / speed
      const time = slope === 0 ? atSameSpeed : Math.log1p(slope * atSameSpeed) / slope
      logJacobian += slope * time
      remaining -= time
      position = edge
      speed = edgeSpeed
      cell += isRising ? 1 : -1
      left = isRising ? edgeSpeed : field.speedAt(cell)
      right = isRising ? field.speedAt(cell + 1) : edgeSpeed
    }
  }
}
