# Thiem's rate 2 pi K b does not depend on the vertical conductivity.
# Right: the flux through w = -125.664.
meshes:
  - box:
      min: [0, 0, 0]
      max: [100, 100, 20]
      size: 10
      name: rock
  - network:
      size: 10
      wells:
        - - [52, 47, 0]
          - [52, 47, 20]
regions:
  rock:
    conductivity: [1, 1, 0.01]
  well*: { radius: 0.1, conductivity: 1000000000.0 }
boundaries:
  walls:
    where: min(x,y)<1e-6 || max(x,y)>100-1e-6
    dims: [3]
    head: log(hypot(x-52,y-47)/0.1)
  w:
    where: z>20-1e-6
    dims: [1]
    head: 0
