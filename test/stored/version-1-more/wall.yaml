version: 1
meshes:
  - box: { min: [0, 0], max: [1, 1], size: 0.25, name: rock }
  - network: { size: 0.25, fractures: [[[0.1, 0], [0.9, 0.1]]] }
regions:
  rock: { conductivity: 1, storativity: 1 }
  "fracture*": { conductivity: 1e-4, cross_section: 0.01 }
boundaries:
  inlet: { where: "x < 1e-9", head: 1 }
  wall: { where: "y < 1e-9", rate: 0 }
initial: { head: 0 }
time: { end: 0.2, step: 0.02, outputs: { every: 0.1 } }
