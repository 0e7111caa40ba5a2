// The angle at which a turning wind meets a line.

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** From 0 for wind along the line to 90 for wind across it. */
export function angleToLineDeg(directionDeg: number, bearingDeg: number): number {
  const turn = Math.abs(directionDeg - bearingDeg) % 180;
  return Math.min(turn, 180 - turn);
}

/** Along the shorter arc, clockwise. */
export function turnDeg(fromDeg: number, toDeg: number): number {
  return ((toDeg - fromDeg + 540) % 360) - 180;
}

/** Whether a wind that turns from one direction by this much blows along this bearing, or against it, on its way. */
export function passesAxis(fromDeg: number, byDeg: number, bearingDeg: number): boolean {
  return Math.floor((fromDeg - bearingDeg) / 180) !== Math.floor((fromDeg + byDeg - bearingDeg) / 180);
}
