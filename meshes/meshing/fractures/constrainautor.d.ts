// The package offers its CommonJS source as its types, which does not compile as a module. This is what we use of it.
export default class Constrainautor {
  constructor(delaunay: object);
  constrainOne(from: number, to: number): number;
  delaunify(deep: boolean): this;
  isConstrained(side: number): boolean;
}
