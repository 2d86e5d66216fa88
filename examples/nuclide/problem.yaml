# Metres and seconds; 1e12 s are 32,000 years. The values are made up.
title: A sorbing, decaying nuclide rises from a flooded tunnel through a stochastic network
meshes:
  - network:
      generate: spec.yaml
      size: 15
      wells: [{ name: tunnel, radius: 2, points: [[30, 60, -110], [170, 60, -110]] }]
regions:
  "fracture*": # The rock has no mesh: it lies behind the walls of each fracture.
    matrix_porosity: 0.005
    matrix_diffusion: 2e-11
    matrix_retardation: 50
    matrix_depth: 5
  tunnel: { conductivity: 1e-5, porosity: 0.3 }
boundaries:
  source: { along: tunnel, head: 0.5, inflow_concentration: 1 }
  surface: { where: "z > -1e-6", head: 0 }
transport:
  substances: [nuclide]
  decay: [{ parent: nuclide, half_life: 7.6e11 }]
particles: { release: source, count: 2000, paths: 100 }
time: { end: 3e12, step: 5e10, outputs: { every: 1e12 } }
