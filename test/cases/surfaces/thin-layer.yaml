# A layer 1e-6 thick between cells 250 wide.
# Right: the flux through in = 100.
meshes: [thin-layer.msh]
regions:
  rock: { conductivity: 1 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 250 - 1e-6, head: 0 }
