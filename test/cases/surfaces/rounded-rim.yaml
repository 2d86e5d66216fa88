# An STL's 32-bit numbers leave the fault's rim 0.2 m inside the boundary.
# Right: the flux through in = 0.5.
meshes:
  - box:
      min: [500000.3, 5000000.3, 0.0]
      max: [501000.3, 5001000.3, 500.0]
      size: 125
      name: rock
  - rounded-rim.stl
regions:
  "*": { conductivity: 1000.0, cross_section: 0.001 }
  rock: { conductivity: 1.0e-08, cross_section: 1 }
boundaries:
  in: { where: y<5000000.31, head: 1 }
  out: { where: y>5001000.29, head: 0 }
