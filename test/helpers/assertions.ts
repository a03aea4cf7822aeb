/** |actual − expected| ≤ tolerance · max(floor, |expected|), for numbers or arrays of them. */
export function assertClose(t, actual, expected, tolerance, floor = 1) {
  const [left, right] = [actual, expected].map((x) => (typeof x === 'number' ? [x] : [...x]));
  t.is(left.length, right.length);
  const bad = right.findIndex(
    (value, i) =>
      left[i] !== value &&
      !(Math.abs(left[i] - value) <= tolerance * Math.max(floor, Math.abs(value))),
  );
  t.is(bad, -1, `at ${bad}: ${left[bad]} is not within ${tolerance} of ${right[bad]}`);
}
