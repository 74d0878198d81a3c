// The number of doubly occupied orbitals, Σ n(i, ↑) n(i, ↓). Every symmetry of sites keeps it, so it is diagonal on a
// sector's coordinates too.
import type { Basis } from "../bases/basis.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";
import { listOrbitals } from "../determinants/strings.ts";

/** For the amplitudes from `offset` on. An amplitude has `components` coordinates of the basis. */
export function fillDoubleOccupancy(
  basis: Basis | SiteBasis,
  out: Float64Array,
  components: 1 | 2,
  offset = 0,
): void {
  const { upStrings, downStrings } = basis;
  const [ups, downs] = [upStrings, downStrings].map(({ electrons }) => new Int32Array(electrons));
  const hasUp = new Uint8Array(basis.space.names.length);
  let loaded = -1;
  basis.forEach((j: number, up: number, down: number) => {
    const at = j / components - offset;
    if (j % components !== 0 || at < 0 || at >= out.length) return;
    if (up !== loaded) {
      listOrbitals(upStrings, up, ups);
      hasUp.fill(0);
      for (let i = 0; i < ups.length; i++) hasUp[ups[i]] = 1;
      loaded = up;
    }
    listOrbitals(downStrings, down, downs);
    let pairs = 0;
    for (let i = 0; i < downs.length; i++) pairs += hasUp[downs[i]];
    out[at] = pairs;
  });
}
