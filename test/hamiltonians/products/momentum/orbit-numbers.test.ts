import { expect, test } from "vitest";
import { DeterminantNumbers } from "../../../../hamiltonians/products/momentum/orbit-numbers.ts";

test("determinants get the numbers that a Map gives them, while the table grows and after it is cleared", () => {
  const numbers = new DeterminantNumbers();
  for (const ups of [211, 7]) {
    const plain = new Map();
    const [got, wanted] = [[], []];
    numbers.clear();
    for (let i = 0; i < 30000; i++) {
      const [up, down] = [(i * i) % ups, 2 ** 30 + (i % 193)];
      numbers.reserve(1);
      got.push(numbers.slots[numbers.slotOf(up, down) + 2] - 1);
      wanted.push(plain.getOrInsert(`${up} ${down}`, plain.size));
    }
    expect(got).toEqual(wanted);
  }
});
