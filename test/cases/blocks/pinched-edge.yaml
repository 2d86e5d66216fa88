# A hexahedron has a collapsed edge whose two nodes have different numbers.
# Right: the flux through in = 1.
meshes: [pinched-edge.msh]
regions:
  rock: { conductivity: 1 }
boundaries:
  in: { where: z < 1e-6, head: 1 }
  out: { where: z > 1 - 1e-6, head: 0 }
