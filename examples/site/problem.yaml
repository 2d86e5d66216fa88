# The terrain and the tables are synthetic. Metres and seconds.
title: A tunnel drains a hill and three faults
meshes:
  - box:
      min: [512000, 6704000, -200]
      max: [513000, 6704700, 0]
      size: 70
      name: granite
      top: terrain.asc
      layers: [{ name: weathered, thickness: 15 }]
  - network: { file: faults.csv, size: 60 }
  - network: { file: tunnel.csv, size: 35 }
regions:
  granite: { conductivity: "2e-8 * exp(-depth / 200)", porosity: 0.005 }
  weathered: { conductivity: 3e-7, porosity: 0.05 }
boundaries:
  ground: { where: "depth < 1e-3", pressure_head: 0 } # The water table is at the surface.
  drain: { along: tunnel, seepage: true } # Open to the air: it takes water and gives none.
observe:
  points:
    above_tunnel: [512450, 6704310, 50]
    under_summit: [512520, 6704450, -100]
  sections:
    watershed: { point: [512520, 6704000, 0], normal: [1, 0, 0] }
particles: { release: ground, count: 500, paths: 60 }
