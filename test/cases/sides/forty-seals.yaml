# Forty sealed discs. Fine meshes of two methods give 0.659 and 0.663, both still rising.
# Right: the flux through inlet = 0.665.
meshes:
  - box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.125, name: rock }
  - network: { file: forty-seals.csv, size: 0.125 }
regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: 1e-10, cross_section: 1e-4 } }
boundaries: { inlet: { where: "x < 1e-9", dims: [3], head: 1 }, outlet: { where: "x > 1 - 1e-9", dims: [3], head: 0 } }
