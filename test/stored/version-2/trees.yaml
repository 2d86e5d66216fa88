version: 1
model: network
meshes:
  - box: { min: [0, 0], max: [1, 1], size: 0.5, name: tissue }
regions:
  tissue: { conductivity: 1, storativity: 2 }
trees:
  nodes: [{ id: 0, x: 0, y: 0, head: 1 }, { id: 1, x: 0.3, y: 0.4 }]
  edges: [{ from: 0, to: 1, conductance: 3 }]
  transfer: { peak: 6, r1: 0.4 }
initial: { head: 0 }
time: { end: 0.2, step: 0.02, outputs: { every: 0.1 } }
