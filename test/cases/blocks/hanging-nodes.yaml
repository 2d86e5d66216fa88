# Eight hexahedra, of which one is split into eight.
# Right: the flux through in = 1.
meshes: [hanging-nodes.msh]
regions:
  rock: { conductivity: 1 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 1 - 1e-6, head: 0 }
