# A lateral starts 1 cm off the trunk's axis, inside its bore. It yields what it does from the axis.
# Right: the flux through w = -17.9.
meshes:
  - box:
      min: [0, 0, 0]
      max: [100, 100, 20]
      size: 10
      name: rock
  - network:
      size: 5
      wells:
        - - [52, 47, 20]
          - [52, 47, 3]
        - - [52.01, 47, 10.3]
          - [90, 47, 10.3]
regions:
  rock: { conductivity: 1 }
  well*: { radius: 0.1, conductivity: 1000000000.0 }
  well_1: { exchange: 0 }
boundaries:
  walls: { where: x<1e-6, head: 1 }
  w:
    where: z>20-1e-6
    dims: [1]
    head: 0
