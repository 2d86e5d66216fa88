# Two boxes abut, with faces that do not match.
# Right: the flux through in = 1.
meshes:
  - box:
      min: [0, 0, 0]
      max: [0.5, 1, 1]
      size: 0.25
      name: a
  - box:
      min: [0.5, 0, 0]
      max: [1, 1, 1]
      size: 0.2
      name: b
regions:
  "*": { conductivity: 1 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 1 - 1e-6, head: 0 }
