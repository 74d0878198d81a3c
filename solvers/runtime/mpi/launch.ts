/** How many processes a launcher says that it has started, and which this one is: Open MPI's, MPICH's, or else srun. */
export function launchOf(env: NodeJS.ProcessEnv): { rank: number; size: number } {
  const [rank, size] = [
    [env.OMPI_COMM_WORLD_RANK, env.OMPI_COMM_WORLD_SIZE],
    [env.PMI_RANK, env.PMI_SIZE],
    [env.SLURM_PROCID, env.SLURM_STEP_NUM_TASKS],
  ].find(([, size]) => size !== undefined) ?? [0, 1];
  return { rank: Number(rank ?? 0), size: Number(size) };
}
