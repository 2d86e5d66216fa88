# mortise upscale problem.yaml --realisations 20
title: The equivalent conductivity of a fractured block, over many seeds
meshes:
  - box: { min: [0, 0, 0], max: [20, 20, 20], size: 4, name: rock }
  - network:
      size: 4
      generate:
        seed: 1
        domain: { min: [0, 0, 0], max: [20, 20, 20] }
        margin: 6 # fractures also reach in from outside the block
        sets:
          - name: steep
            p32: 0.35
            orientation: { dip: 85, dip_direction: 150, kappa: 15 }
            radius: { power_law: { exponent: 3, min: 4, max: 12 } }
            aperture: 1e-4
            vertices: 6
          - name: sheeting
            p32: 0.25
            orientation: { dip: 10, dip_direction: 90, kappa: 15 }
            radius: { power_law: { exponent: 3, min: 4, max: 12 } }
            aperture: 1e-4
            vertices: 6
regions:
  rock: { conductivity: 1e-9 }
boundaries: # only for `mortise solve`, which shows the flow of one realisation
  inlet: { where: "x <= 0", head: 20 }
  outlet: { where: "x >= 20", head: 0 }
