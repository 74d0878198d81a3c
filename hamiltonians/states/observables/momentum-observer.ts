// In the momentum basis, where every correlation depends on one wavevector.

import { wavevectorsOf } from "../../lattices/brillouin-zone.ts";
import type { Cluster } from "../../lattices/cluster.ts";
import { unitCellOf } from "../../lattices/crystal.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { MomentumSpace } from "../../symmetry/momentum-space.ts";
import { hasDWave } from "./d-wave.ts";
import { completeDemand, type Observer } from "./observer.ts";
import { type SiteMoments, toSites, wavesOf } from "./site-moments.ts";

export function momentumObserver(orbitals: MomentumSpace, cluster: Cluster): Observer<SiteMoments> {
  const { lattice } = orbitals;
  const { sites: n, group, axes } = lattice;
  const [distribution, same, opposite, pairs] = [0, 1, 2, 3].map(() => new Float64Array(n));
  const [{ vectors }, isSquare] = [unitCellOf(cluster), hasDWave(cluster)];
  const formFactor = wavevectorsOf(lattice, vectors, 1).map((k) =>
    isSquare ? Math.SQRT2 * (Math.cos(k[axes[0]]) - Math.cos(k[axes[1]])) : 0,
  );
  let electrons = 0;
  return {
    demand: completeDemand(orbitals),
    bytes: 200 * n * n,
    add({ operator, plan: { equivalences }, weight }, densities) {
      const { up, down } = operator.basis.filling;
      electrons += weight * (up + down);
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
      const [transfers, waves] = [wavesOf(cluster, 0), wavesOf(cluster, 1)];
      return {
        hopping: (p, q) =>
          waves.reduce<Complex>(
            ([re, im], [cos, sin], k) => [
              re + (distribution[k] / n) * (cos[p] * cos[q] + sin[p] * sin[q]),
              im + (distribution[k] / n) * (sin[p] * cos[q] - cos[p] * sin[q]),
            ],
            [0, 0],
          ),
        distribution: Array.from(distribution),
        density: new Float64Array(n).fill(electrons / n),
        same: toSites(same, transfers),
        opposite: toSites(opposite, transfers),
        ...(isSquare && { pairs: toSites(pairs, wavesOf(cluster, 2)) }),
      };
    },
  };
}
