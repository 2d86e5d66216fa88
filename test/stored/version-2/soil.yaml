version: 1
model: richards
gravity: [0, -1, 0]
meshes:
  - box: { min: [0, 0], max: [1, 1], size: 0.5, name: soil }
  - network: { size: 0.4, fractures: [{ points: [[0.2, 1], [0.7, 0.1]], name: crack }] }
regions:
  "*": { conductivity: 0.25, diffusion: 0.01, soil: { theta_s: 0.43, alpha: 3.6, n: 1.56 } }
  crack: { conductivity: 5, cross_section: 0.01 }
boundaries:
  top: { where: "y > 1 - 1e-9", inflow: { table: rain.csv }, seepage: true, inflow_concentration: 1 }
  bottom: { where: "y < 1e-9", free_drainage: true }
initial: { pressure_head: -1 }
transport: {}
time: { end: 1, step: 0.05, outputs: { every: 0.5 } }
