const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1];

/** Gauss's reduction: the two shortest vectors that span the same lattice in the plane. */
function reduced([first, second]: number[][]): number[][] {
  const times = Math.round(dot(first, second) / dot(first, first));
  const rest = second.map((value, axis) => value - times * first[axis]);
  return dot(rest, rest) < dot(first, first) ? reduced([rest, first]) : [first, rest];
}

/** The corners, in turn, of the first Brillouin zone of a lattice with two primitive vectors. */
export function zoneCorners([[ax, ay], [bx, by]]: number[][]): number[][] {
  const scale = (2 * Math.PI) / (ax * by - ay * bx);
  const [g, h] = reduced([
    [by * scale, -bx * scale],
    [-ay * scale, ax * scale],
  ]);
  const sign = dot(g, h) < 0 ? -1 : 1;
  const half = [g, h.map((value) => sign * value), h.map((value, axis) => sign * value - g[axis])];
  const neighbours = [...half, ...half.map(([x, y]) => [-x, -y])];
  // A corner is as far from the origin as from two successive neighbours in the reciprocal lattice.
  return neighbours.map((p, i) => {
    const q = neighbours[(i + 1) % 6];
    const twice = 2 * (p[0] * q[1] - p[1] * q[0]);
    return [(dot(p, p) * q[1] - dot(q, q) * p[1]) / twice, (dot(q, q) * p[0] - dot(p, p) * q[0]) / twice];
  });
}
