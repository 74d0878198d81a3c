// The weight of each total spin S in a state. S² only rearranges the spins of singly occupied orbitals, so each
// configuration (a choice of doubly and singly occupied orbitals) is resolved by itself.
import type { Amplitudes } from "../../bases/determinant-basis.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import { hasWords } from "../../spin/word-shells.ts";
import { amplitudeOf } from "../wavefunction.ts";

/** Configurations drawn from a state, each as often as its weight says. */
const DRAWS = 256;
/** Of one configuration: its determinants, and its open shells, each of which is a bit. */
const [MAX_DETERMINANTS, MAX_OPEN_SHELLS] = [50_000, 30];

/** Amplitudes, by the open shells that hold the minority spin. */
type SpinFunction = Map<number, number>;

function* masksOf(length: number, count: number): Generator<number> {
  if (count === 0) yield 0;
  else
    for (let top = count - 1; top < length; top++)
      for (const rest of masksOf(top, count - 1)) yield rest | (1 << top);
}

/** Its real and its imaginary part. */
function spinFunctionOf(wavefunction: Amplitudes, member: Determinant): SpinFunction[] | null {
  const occupied = [...new Set([...member.up, ...member.down])].sort((p, q) => p - q);
  const isClosed = occupied.map((p) => member.up.includes(p) && member.down.includes(p));
  const open = isClosed.filter((closed) => !closed).length;
  const minority = member.up.length < member.down.length ? "up" : "down";
  const count = member[minority].length - (occupied.length - open);
  if (open > MAX_OPEN_SHELLS || binomial(open, count) > MAX_DETERMINANTS) return null;
  const { basis } = wavefunction;
  const swapSign = hasWords(basis) && basis.space.packing.kind === "spins" ? 1 : -1;
  const parts: SpinFunction[] = [new Map(), new Map()];
  for (const mask of masksOf(open, count)) {
    const { up, down }: Determinant = { up: [], down: [] };
    // With the operators ordered by orbital, and not by spin, S⁺ has no signs. A word of spins has that order already.
    let [shell, swaps] = [0, 0];
    for (const [i, p] of occupied.entries()) {
      const isUp = isClosed[i] || ((mask >> shell++) & 1) === (minority === "up" ? 1 : 0);
      if (isUp) {
        up.push(p);
        swaps += down.length;
      }
      if (isClosed[i] || !isUp) down.push(p);
    }
    for (const [part, value] of amplitudeOf(wavefunction, { up, down }).entries())
      if (value !== 0) parts[part].set(mask, swapSign ** swaps * value);
  }
  return parts;
}

/** S⁺, or S⁻ if the minority is up. */
function raised(amplitudes: SpinFunction): SpinFunction {
  const result: SpinFunction = new Map();
  for (const [mask, amplitude] of amplitudes)
    for (let rest = mask; rest !== 0; rest &= rest - 1) {
      const target = mask ^ (rest & -rest);
      result.set(target, (result.get(target) ?? 0) + amplitude);
    }
  return result;
}

/** ‖(S⁺)ᵏ ψ‖² = Σ_S w_S Π_{j<k} [S(S + 1) - (M + j)(M + j + 1)] holds only S ≥ M + k, so it is solved from the top. */
function weightsOf(parts: SpinFunction[], m: number): number[] {
  const norms: number[] = [];
  for (let state = parts; state.some(({ size }) => size > 0); state = state.map(raised))
    norms.push(state.flatMap((part) => [...part.values()]).reduce((sum, value) => sum + value ** 2, 0));
  const ladder = (i: number, k: number): number =>
    k === 0 ? 1 : ladder(i, k - 1) * ((m + i) * (m + i + 1) - (m + k - 1) * (m + k));
  const weights = norms.map(() => 0);
  for (let k = norms.length - 1; k >= 0; k--)
    weights[k] =
      weights.reduce((rest, weight, i) => rest - weight * ladder(i, k), norms[k] / norms[0]) / ladder(k, k);
  return weights;
}

/**
 * For a unit vector: the weights of S = |Sz|, |Sz| + 1, …, from an even sample of its configurations. A spin that the
 * state lacks gets none. Null if there are too many open shells.
 */
export function spinWeights(wavefunction: Amplitudes): number[] | null {
  const drawn: [up: number, down: number, draws: number][] = [];
  let passed = 0.5;
  wavefunction.forEachOrbit((up, down, _, weight) => {
    passed += DRAWS * weight;
    if (passed >= 1) drawn.push([up, down, Math.floor(passed)]);
    passed %= 1;
  });
  const [total, known] = [[] as number[], new Map<string, number[]>()];
  for (const [row, column, draws] of drawn) {
    const { up, down } = wavefunction.basis.determinantOf(row, column);
    const configuration = [...up, ...down].sort().join();
    let weights = known.get(configuration);
    if (!weights) {
      const amplitudes = spinFunctionOf(wavefunction, { up, down });
      if (!amplitudes) return null;
      weights = weightsOf(amplitudes, Math.abs(up.length - down.length) / 2);
      known.set(configuration, weights);
    }
    for (const [k, weight] of weights.entries()) total[k] = (total[k] ?? 0) + (weight * draws) / DRAWS;
  }
  return total;
}
