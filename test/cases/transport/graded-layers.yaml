# The same matrix diffusion on thin conforming layers.
# Right: the time at which outlet reaches 0.5 = 14.87.
meshes:
  - graded-layers.msh
transport: {}
time:
  end: 30
  step: 0.25
  first_step: 0.01
regions:
  rock:
    conductivity: 1.0e-12
    porosity: 0.01
    diffusion: 0.000315576
  crack:
    conductivity: 10000.0
    cross_section: 0.0001
    diffusion: 0.031557600000000005
boundaries:
  inlet:
    where: x < 1e-7
    dims:
      - 1
    head: 1
    inflow_concentration: 1
  outlet:
    where: x > 100 - 1e-7
    dims:
      - 1
    head: 0
