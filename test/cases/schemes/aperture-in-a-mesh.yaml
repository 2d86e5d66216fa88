# Cell data called aperture give the width, as that column of a CSV does.
# Right: the flux through left = 2.
meshes: [{ box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.5, name: rock } }, aperture-in-a-mesh.vtk]
regions: { rock: { conductivity: 1 }, "*2d": { conductivity: 1000 } }
boundaries:
  left: { where: "x < 1e-6", head: 1 }
  right: { where: "x > 1 - 1e-6", head: 0 }
