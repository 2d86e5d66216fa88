# Two wells 1 m apart in one cell: pi K b / acosh(d / 2r).
# Right: the flux through a = 27.4084.
meshes:
  - box:
      min: [0, 0, 0]
      max: [100, 100, 20]
      size: 10
      name: rock
  - network:
      size: 2
      wells:
        - - [52, 47, 0]
          - [52, 47, 20]
        - - [53, 47, 0]
          - [53, 47, 20]
regions:
  rock: { conductivity: 1 }
  well*: { radius: 0.1, conductivity: 1000000000.0 }
boundaries:
  a:
    where: z>20-1e-6 && x<52.01
    dims: [1]
    head: 1
  b:
    where: z>20-1e-6 && x>52.01
    dims: [1]
    head: 0
