# A folded seal of area 1.9859 and resistance 1e4; that of the rock is negligible.
# Right: the flux through in = 0.00019859.
meshes:
  - box:
      min: [0, 0, 0]
      max: [1, 1, 1]
      size: 0.125
      name: rock
  - folded-seal.msh
regions:
  rock: { conductivity: 1 }
  recumbent: { conductivity: 1.0e-07, cross_section: 0.001 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 1 - 1e-6, head: 0 }
