import { expect, test } from "vitest";
import { formulaField } from "../../../../src/features/flow123d/formula/compile.js";
import { QUADRATURE } from "../../../../src/features/flow123d/interpolation.js";

function valuesOf(text) {
  const field = formulaField(text, { file: "deck" }, () => undefined);
  return Array.from({ length: field.components }, (_, k) => field.at({ x: 2, y: 3, z: 5, t: 0 }, k));
}

test.for([
  ["-X[0]**2 + X[1]/4", -3.25],
  ["2**-1 + 2^3^2", 512.5],
  ["1 if X[0] > 5 else 2 if X[1] > 5 else maximum(t, 7)", 7],
  ["2 * (10 if 1 < X[0] <= 2 and not X[1] == 4 else 20)", 20],
  ["1 + if(x > 1 & y = 3 | False, if(y > 9, 1, 2), 3) * (2)", 5],
  ["x > 1 && !(y > 5) ? 1d1 : 0", 10],
  ["[[1, 0], [0, arctan(0) + .5e1]]", [1, 0, 0, 5]],
  ["[-7 // x, -7 % x, rad2deg(pi), isnan(0/0), sgn(-z)]", [-4, 1, 180, 1, -1]],
  ["g = [1, 2, 3]; g = 2 * g; g @ X", 46],
  ["[[0, 1, 0], [0, 0, 1], [1, 0, 0]] @ X", [3, 5, 2]],
  ["X[:2] @ [[0, 1], [2, 3]]", [6, 11]],
  ["[[1, 2], [3, 4]] @ [[0, 1], [1, 0]]", [2, 1, 4, 3]],
  ["x * eye(2) + [10, 20]", [12, 20, 10, 22]],
  ["[[1], [2]] * X[1:]", [3, 5, 6, 10]],
  ["m = [X, 2 * X]; m[:, -1] + m[1][0] + m[0, 1]", [12, 17]],
  ["X[::-1] + X[[0, 0, 1]]", [7, 5, 5]],
  ["flatten(full([2, 2], y) + ones(2) + zeros([2, 1]))[::2]", [4, 4]],
  ["1 if X > 2 else 0", [0, 1, 1]],
])("the formula %s is %j", ([text, value]) => expect(valuesOf(text)).toEqual([value].flat()));

test.for([
  ["X + [1, 2]", /shapes \[3\] and \[2\]/],
  ["X[3]", /index 3 on an axis of length 3/],
  ["X[t]", /an index or a size that varies/],
  ["constructor", /unknown name "constructor"/],
  ["sin(1, 2)", /gives sin 2 values/],
  ["zeros(1e9)", /array of the shape/],
  ["2 x", /cannot be read at "x"/],
  ["a = 1;", /ends too early/],
  ["(".repeat(500), /levels in a formula/],
])("the formula %s is refused", ([text, message]) => expect(() => valuesOf(text)).toThrow(message));

test.for([1, 2, 3])("the quadrature in %d dimensions has degree 4", (dim) => {
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  for (let a = 0; a <= 4; a++) {
    for (let b = 0; a + b <= 4; b++) {
      const mean = QUADRATURE[dim].reduce((sum, [weight, u, v]) => sum + weight * u ** a * v ** b, 0);
      expect(mean).toBeCloseTo((factorial(a) * factorial(b) * factorial(dim)) / factorial(a + b + dim), 13);
    }
  }
});
