# Cells 50 times as long as high take up 2 sqrt(t / pi) per area, as cubes do.
# Right: the water taken up = 2.25676.
meshes:
  - flat-cells.msh
regions:
  rock:
    conductivity: 1
    storativity: 1
boundaries:
  bottom:
    where: y < 1e-7
    head: 1
initial:
  head: 0
time:
  end: 0.04
  step: 0.001
