# A horizontal well above 10 m of tight cells draws nothing from below them.
# Right: the flux through lower = 0.
meshes:
  - aquitard.msh
  - network:
      size: 50
      wells:
        - - [220, 50, 25]
          - [220, 400, 25]
regions:
  rock: { conductivity: "z>10&&z<20?1e-12:1" }
  well*: { radius: 0.1, conductivity: 1000000000.0 }
boundaries:
  upper:
    where: x<1e-6&&z>20
    dims: [3]
    head: 1
  lower:
    where: x<1e-6&&z<10
    dims: [3]
    head: 1
  w:
    where: y>400-1e-6
    dims: [1]
    head: 0
