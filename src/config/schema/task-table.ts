// What a task says of its table of a config.
import type { KeysOf } from "./key-kinds.ts";

/** `Given` is the table as users write it, and `Understood` as the task gets it. */
export interface TaskTable<Given, Understood> {
  keys: KeysOf<Given>;
  defaults?: Partial<Understood>;
  required?: (keyof Understood & string)[];
  /** Whether it sums over all sectors. Otherwise it starts from one level. */
  sumsAllSectors?: boolean;
}

export type GivenTo<Table> = Table extends TaskTable<infer Given, infer _> ? Given : never;
export type UnderstoodBy<Table> = Table extends TaskTable<infer _, infer Understood> ? Understood : never;

/** With these keys present. */
export type Filled<Table, Key extends keyof Table> = Omit<Table, Key> & Required<Pick<Table, Key>>;
/** With a range written out. */
export type Listed<Table, Key extends keyof Table> = Omit<Table, Key> & Record<Key, number[]>;
