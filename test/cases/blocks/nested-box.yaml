# A fine box lies inside a coarse one, and its volume counts twice.
# Right: the flux through in = 1.
meshes:
  - box:
      min: [0, 0, 0]
      max: [1, 1, 1]
      size: 0.25
      name: a
  - box:
      min: [0, 0.25, 0.25]
      max: [1, 0.75, 0.75]
      size: 0.125
      name: b
regions:
  "*": { conductivity: 1 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 1 - 1e-6, head: 0 }
