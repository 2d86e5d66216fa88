# A drained conduit and a seal lie in the same cells.
# Right: the flux through in = 1.96078.
meshes:
  - box:
      min: [0, 0]
      max: [1, 1]
      size: 0.125
      name: rock
  - network:
      size: 0.2
      name: core
      fractures:
        - - [0.53, 0]
          - [0.53, 1]
  - network:
      size: 0.2
      name: damage
      fractures:
        - - [0.51, 0]
          - [0.51, 1]
regions:
  rock: { conductivity: 1 }
  core*: { conductivity: 1.0000000000000001e-11, cross_section: 0.001 }
  damage*: { conductivity: 10000000.0, cross_section: 0.001 }
boundaries:
  in:
    where: x < 1e-6
    head: 1
    dims: [2]
  out:
    where: x > 1 - 1e-6
    head: 1
    dims: [2]
  drain:
    where: y>1-1e-6 && abs(x-0.51)<1e-6
    dims: [1]
    head: 0
