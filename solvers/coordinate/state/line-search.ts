// The paper's exact line search: along one direction f changes by the quartic
// Δf(α) = α⁴ + (4b/3) α³ + 2c α² + 4d α, whose derivative is 4 (α³ + b α² + c α + d).

export const deltaF = (alpha: number, b: number, c: number, d: number): number =>
  alpha * (4 * d + alpha * (2 * c + alpha * ((4 * b) / 3 + alpha)));

/** The largest root of y³ + p y = q, for q ≥ 0. */
function largestRoot(p: number, q: number): number {
  const third = p / 3;
  const discriminant = (q * q) / 4 + third * third * third;
  if (discriminant < 0) {
    const radius = Math.sqrt(-third);
    return 2 * radius * Math.cos(Math.acos(Math.min(1, q / (2 * radius ** 3))) / 3);
  }
  const u = Math.cbrt(q / 2 + Math.sqrt(discriminant));
  // Cardano's u - p / 3u, written without its cancellation.
  return u === 0 ? 0 : q / (u * u + third + (third / u) ** 2);
}

/**
 * The α that minimises Δf. With y = α + b/3 the cubic is y³ + p y + q, and the paper's root picking
 * strategy comes down to the outer root whose sign is opposite to that of q.
 */
export function lineSearch(b: number, c: number, d: number): number {
  const centre = b / 3;
  const p = c - b * centre;
  const q = d - centre * (c - 2 * centre * centre);
  const side = q === 0 ? Math.sign(centre) || 1 : -Math.sign(q);
  const alpha = side * largestRoot(p, Math.abs(q)) - centre;
  // A Newton step gives back the digits that the subtraction took from a small α.
  const slope = c + alpha * (2 * b + 3 * alpha);
  return slope > 0 ? alpha - (d + alpha * (c + alpha * (b + alpha))) / slope : alpha;
}

/** The α that minimises f(x + αv), given ν and the products of v with itself, x, the gradient νx - z, and Av. */
export function vectorLineSearch(nu: number, vv: number, vx: number, vd: number, vAv: number): number {
  if (vv === 0) return 0;
  // Along the unit vector this is the search along a coordinate.
  const length = Math.sqrt(vv);
  const along = vx / length;
  return lineSearch(3 * along, nu + 2 * along * along - vAv / vv, vd / length) / length;
}
