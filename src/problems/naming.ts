// Between an operator's vectors and saved states. A model's basis names its coordinates, and a matrix has only indices.
import { hasBasis, openedSector } from "../../hamiltonians/products/opened-sector.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { isRestricted } from "../../solvers/matrices/transforms.ts";
import {
  fillIndices,
  type Naming,
  nameIndices,
  withSelections,
} from "../../solvers/selected-ci/named-selection.ts";

const BY_INDEX: Naming = { name: nameIndices, fill: fillIndices };

const BY_BASIS = withSelections({
  name: (operator, vectors) => openedSector(operator).basis.name(vectors),
  fill: (operator, state, level, out) => openedSector(operator).basis.fill(state, level, out),
});

const namingOf = (operator: Operator): Naming =>
  hasBasis(isRestricted(operator) ? operator.whole : operator) ? BY_BASIS : BY_INDEX;

/** It serves operators of either storage. */
export const naming: Naming = {
  name: (operator, vectors) => namingOf(operator).name(operator, vectors),
  fill: (operator, state, level, out) => namingOf(operator).fill(operator, state, level, out),
};
