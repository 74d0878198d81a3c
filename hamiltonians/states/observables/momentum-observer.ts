// In the momentum basis, where every correlation depends on one wavevector.

import { wavevectorsOf } from "../../lattices/brillouin-zone.ts";
import type { Cluster } from "../../lattices/cluster.ts";
import { unitCellOf } from "../../lattices/crystal.ts";
import type { FilledBand } from "../../products/momentum/filled-band.ts";
import { completePattern } from "../densities/pattern.ts";
import { hasDWave } from "./d-wave.ts";
import type { Observer } from "./observer.ts";
import { type SiteMoments, toSites, wavesOf } from "./site-moments.ts";

export function momentumObserver(
  { orbitals, band, up, down }: FilledBand,
  cluster: Cluster,
): Observer<SiteMoments> {
  const { lattice } = orbitals;
  const { sites: n, group, axes } = lattice;
  const [distribution, same, opposite, pairs] = [0, 1, 2, 3].map(() => new Float64Array(n));
  const [{ vectors, energies = [0] }, isSquare] = [unitCellOf(cluster), hasDWave(cluster)];
  const formFactor = wavevectorsOf(lattice, vectors, 1).map((k) =>
    isSquare ? Math.SQRT2 * (Math.cos(k[axes[0]]) - Math.cos(k[axes[1]])) : 0,
  );
  return {
    slots: n ** 3,
    isComplete: true,
    bytes: 200 * n * n,
    pattern: () => completePattern(orbitals),
    add(densities, weight, { equivalences }) {
      const [ownSame, ownOpposite, ownPairs] = [
        new Float64Array(n).fill(up + down),
        new Float64Array(n),
        new Float64Array(n),
      ];
      for (const spin of ["up", "down"] as const)
        densities.visitSame(spin, (p, q, _r, _s, share) => {
          ownSame[group.subtract(q, p)] += share;
        });
      densities.visitCross((p, q, r, s, share) => {
        ownOpposite[group.subtract(q, p)] += 2 * share;
        ownPairs[group.add(p, r)] +=
          (formFactor[p] + formFactor[r]) * (formFactor[q] + formFactor[s]) * share;
      });
      const share = weight / equivalences.length;
      // A twist shifts each orbital's image by that of orbital 0.
      for (const image of equivalences) {
        for (let k = 0; k < n; k++) {
          distribution[image[k]] += share * (densities.oneBody("up", k, k) + densities.oneBody("down", k, k));
          same[group.subtract(image[k], image[0])] += (share * ownSame[k]) / n;
          opposite[group.subtract(image[k], image[0])] += (share * ownOpposite[k]) / n;
          pairs[group.add(image[k], image[0])] += (share * ownPairs[k]) / n;
        }
      }
    },
    report() {
      const transfers = wavesOf(cluster, 0);
      return {
        kineticEnergy: band.reduce((sum, energy, k) => sum + (energy - energies[0]) * distribution[k], 0),
        exchangeEnergy: 0,
        distribution,
        density: new Float64Array(n).fill((up + down) / n),
        same: toSites(same, transfers),
        opposite: toSites(opposite, transfers),
        pairs: isSquare ? toSites(pairs, wavesOf(cluster, 2)) : null,
      };
    },
  };
}
