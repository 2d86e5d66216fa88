# A steady dam of sand, against Charny's rate. The same run in time gives 1.494.
# Right: the flux through in = 1.5.
model: richards
gravity: [0, -1, 0]
meshes:
  - box:
      min: [0, 0]
      max: [20, 10]
      size: 0.5
      name: rock
regions:
  rock:
    conductivity: 1
    soil: { theta_s: 0.4, theta_r: 0.05, alpha: 14.5, n: 2.68 }
initial: { head: 8 }
boundaries:
  in: { where: x<1e-6 && y<8, head: 8 }
  out: { where: x>20-1e-6 && y<2, head: 2 }
  face: { where: x>20-1e-6 && y>2, seepage: true }
