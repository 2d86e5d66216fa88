version: 1
scheme: tpfa
grid: { min: [0, 0], max: [1, 1], cells: [4, 2], name: rock }
meshes:
  - network: { fractures: [[[0.5, 0], [0.5, 1]], [[0, 0.5], [0.75, 0.5]]] }
regions:
  "*": { conductivity: 1, storativity: 2 }
  "fracture*": { conductivity: 10, cross_section: 0.01 }
boundaries:
  inlet: { where: "x < 1e-9", head: 7 }
  outlet: { where: "x > 1 - 1e-9", robin: { head: 0, coefficient: 2 } }
initial: { head: 3 }
time: { end: 0.2, step: 0.02, outputs: { every: 0.1 } }
