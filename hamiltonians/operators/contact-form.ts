// A Hamiltonian in plane waves whose interaction factorises, which the momentum product uses:
//
//   H = Σ ε(k) n(k, σ) + coupling · Σ c†(p - q, ↑) c†(k + q, ↓) c(k, ↓) c(p, ↑) + what is constant at each filling

/** constant + up · N↑ + down · N↓, as a uniform field and a chemical potential give. */
export interface UniformEnergy {
  constant: number;
  up: number;
  down: number;
}

export interface ContactForm {
  band: Float64Array;
  /** U / N, the size of every off-diagonal entry. */
  coupling: number;
  uniform?: UniformEnergy;
}
