// The paper's methods, under its names: type, coordinate-pick and coordinate-update. MCD came after the paper.

export interface Recipe {
  /** As the paper writes it. */
  title: string;
  pick: "cyclic" | "permuted" | "uniform" | "sampled" | "greedy" | "all";
  score?: "gradient" | "decrease" | "residual";
  update: "Grad" | "LS" | "vecLS" | "power" | "shift-invert" | "together";
}

const RECIPES: Recipe[] = [
  { title: "CD-Cyc-Grad", pick: "cyclic", update: "Grad" },
  { title: "SCD-Cyc-Grad", pick: "permuted", update: "Grad" },
  { title: "CD-Cyc-LS", pick: "cyclic", update: "LS" },
  { title: "SCD-Uni-Grad", pick: "uniform", update: "Grad" },
  { title: "SCD-Uni-LS", pick: "uniform", update: "LS" },
  { title: "SCD-Grad-Grad", pick: "sampled", score: "gradient", update: "Grad" },
  { title: "SCD-Grad-LS", pick: "sampled", score: "gradient", update: "LS" },
  { title: "SCD-Grad-vecLS", pick: "sampled", score: "gradient", update: "vecLS" },
  { title: "SCD-LS-LS", pick: "sampled", score: "decrease", update: "LS" },
  { title: "GCD-Grad-LS", pick: "greedy", score: "gradient", update: "LS" },
  { title: "GCD-LS-LS", pick: "greedy", score: "decrease", update: "LS" },
  { title: "PM", pick: "all", update: "power" },
  { title: "CPM", pick: "greedy", score: "residual", update: "power" },
  { title: "SCPM", pick: "sampled", score: "residual", update: "power" },
  { title: "Grad-vecLS", pick: "all", update: "vecLS" },
  { title: "SI-GSL", pick: "greedy", update: "shift-invert" },
  { title: "MCD", pick: "greedy", score: "gradient", update: "together" },
];

export const METHOD_NAMES = RECIPES.map(({ title }) => title.toLowerCase());

/** `name` is one of `METHOD_NAMES`. */
export const recipeOf = (name: string): Recipe => RECIPES[METHOD_NAMES.indexOf(name)];

/** Such a method finds a direction; the length of x means nothing. */
export const isScaleFree = ({ update }: Recipe): boolean =>
  update === "power" || update === "shift-invert" || update === "together";

/** Whether it is multi-coordinate descent, which works on all threads. */
export const movesTogether = (method: string): boolean => method === "mcd";

export const takesBatches = ({ pick, update }: Recipe): boolean =>
  pick !== "all" && update !== "shift-invert";
