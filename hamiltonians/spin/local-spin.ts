// The local value of S² at a determinant D is ⟨D|S²|ψ⟩ / ⟨D|ψ⟩. In a state of spin S it is S(S + 1) at every D, so a
// few determinants tell the spin of a state of any size, and their scatter shows a mixture.
import type { Amplitudes } from "../bases/determinant-basis.ts";
import type { StringBasis } from "../bases/string-basis.ts";
import { minorityOf, OpenShells } from "./open-shells.ts";
import { hasWords, WordShells } from "./word-shells.ts";

/** Orbits drawn from a state, each as often as its weight says. */
const DRAWS = 2048;

export interface SpinMoments {
  /** ⟨S²⟩, and ⟨(S² - ⟨S²⟩)²⟩. */
  mean: number;
  variance: number;
}

/** Visits the entries of S² in the row of one determinant. */
type Row = (
  first: number,
  second: number,
  visit: (first: number, second: number, entry: number) => void,
) => void;

function rowOnStrings({ space, filling, upStrings, downStrings }: StringBasis): Row {
  const shells = new OpenShells(space.names.length, upStrings, downStrings);
  const [ups, downs] = [new Int32Array(filling.up), new Int32Array(filling.down)];
  const sz = Math.abs(filling.up - filling.down) / 2;
  return (up, down, visit) => {
    shells.load(up, down);
    visit(up, down, sz * (sz + 1) + shells.count[minorityOf(filling)]);
    shells.forEachTurn("up", 1, (outer) =>
      shells.forEachTurn("down", 1, (inner) =>
        visit(
          shells.indexIn(upStrings, "up", ups),
          shells.indexIn(downStrings, "down", downs),
          outer * inner,
        ),
      ),
    );
  };
}

const rowOnWords =
  (shells: WordShells): Row =>
  (high, low, visit) => {
    visit(high, low, shells.load(high, low).diagonal);
    shells.forEachExchange(visit);
  };

/** For a unit vector, from an even sample of its determinants. */
export function spinMoments(wavefunction: Amplitudes): SpinMoments {
  const { basis } = wavefunction;
  const row = hasWords(basis)
    ? rowOnWords(new WordShells(basis.space.packing))
    : rowOnStrings(basis as StringBasis);
  let [passed, total, first, second] = [0.5, 0, 0, 0];
  const draw = (up: number, down: number, draws: number): void => {
    const [re, im] = wavefunction.amplitude(up, down);
    let [sumRe, sumIm] = [0, 0];
    row(up, down, (otherUp, otherDown, entry) => {
      const other = wavefunction.amplitude(otherUp, otherDown);
      sumRe += entry * other[0];
      sumIm += entry * other[1];
    });
    const share = draws / (re * re + im * im);
    total += draws;
    first += share * (sumRe * re + sumIm * im);
    second += share * (sumRe * sumRe + sumIm * sumIm);
  };
  wavefunction.forEachOrbit((up, down, _, weight) => {
    passed += DRAWS * weight;
    if (passed < 1) return;
    draw(up, down, Math.floor(passed));
    passed %= 1;
  });
  const mean = first / total;
  return { mean, variance: Math.max(0, second / total - mean ** 2) };
}

/** At least the weight of the spins other than S, whose S² differ from its own by 2S or 2(S + 1) at the least. */
export function weightOfOtherSpins({ mean, variance }: SpinMoments, spin: number): number {
  const step = spin >= 1 ? 2 * spin : 2 * (spin + 1);
  return (variance + (mean - spin * (spin + 1)) ** 2) / step ** 2;
}
