# A wall stops 0.45 cells above the base; the value is from a conformal map.
# Right: the flux through in = 0.135602.
meshes:
  - box:
      min: [0, 0]
      max: [40, 10]
      size: 1
      name: rock
  - network:
      size: 1
      fractures:
        - - [20.3, 10]
          - [20.3, 0.45]
regions:
  rock: { conductivity: 1 }
  fracture*: { conductivity: 1.0e-09, cross_section: 0.001 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 40 - 1e-6, head: 0 }
