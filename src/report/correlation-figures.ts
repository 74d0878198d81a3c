// Correlations in real space, on the picture of the cluster.
import type { ClusterPoint, Figure } from "../figures/figure.ts";
import type { Observables } from "../results/result.ts";

const CORRELATIONS = [
  ["spinCorrelation", "Spin correlation ⟨SᶻᵢSᶻⱼ⟩"],
  ["chargeCorrelation", "Charge correlation ⟨nᵢnⱼ⟩ − ⟨nᵢ⟩⟨nⱼ⟩"],
  ["dWaveCorrelation", "d-wave pair correlation ⟨Δ†ᵢΔⱼ⟩"],
] as const;

/** Of every site with the one nearest the middle, which an open boundary disturbs least. */
export function correlationFigures(cluster: Figure | undefined, observables: Observables): Figure[] {
  const parts = (cluster?.points ?? []) as ClusterPoint[];
  const sites = parts.filter(({ part }) => part === "site");
  if (!cluster || sites.length < 2) return [];
  const mean = (axis: "x" | "y"): number => sites.reduce((sum, site) => sum + site[axis], 0) / sites.length;
  const [middleX, middleY] = [mean("x"), mean("y")];
  const offCentre = ({ x, y }: ClusterPoint): number =>
    Math.round(1e6 * Math.hypot(x - middleX, y - middleY));
  const { site: origin } = sites.reduce((best, site) => (offCentre(site) < offCentre(best) ? site : best));
  const links = parts.flatMap((bond) =>
    bond.part === "hopping" && !bond.wraps && !bond.passesSite ? [[bond.site, bond.to]] : [],
  );
  return CORRELATIONS.flatMap(([name, words]): Figure[] => {
    const row = observables[name]?.[origin];
    if (row?.length !== sites.length) return [];
    const points = sites.map(({ site, x, y }) => ({
      i: origin,
      j: site,
      x,
      y,
      [name]: Number(row[site].toFixed(9)) + 0,
    }));
    return [
      {
        name,
        title: `${words}, i = ${origin}`,
        kind: "sites",
        x: cluster.x,
        y: cluster.y,
        by: name,
        links,
        points,
      },
    ];
  });
}
