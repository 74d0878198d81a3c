export { type Bitstring, bitstringOf, excite, occupiedOrbitals } from "./determinants/bitstring.ts";
export type { Determinant } from "./determinants/determinant.ts";
export { type HubbardOperator, hubbardOperator } from "./hubbard-operator.ts";
export type { HubbardParameters } from "./models/parameters.ts";
