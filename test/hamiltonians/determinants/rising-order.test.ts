import * as fc from "fast-check";
import { expect, test } from "vitest";
import { risingOrder } from "../../../hamiltonians/determinants/rising-order.ts";

test("the order is that of a stable sort, also among ties and zeros of either sign", async () => {
  const value = fc.oneof(fc.constantFrom(0, -0, 1, -1), fc.double({ noNaN: true, noDefaultInfinity: true }));
  await fc.assert(
    fc.property(fc.array(value, { maxLength: 60 }), (values) => {
      const stable = [...values.keys()].sort((a, b) => values[a] - values[b]);
      expect([...risingOrder(Float64Array.from(values))]).toEqual(stable);
    }),
  );
});
