import * as fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.HUBBARD_FCI_TEST_SEED ?? 20261220) });
