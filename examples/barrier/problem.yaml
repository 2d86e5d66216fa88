title: A sealing fault dams the flow and cuts the fractures that it crosses
meshes:
  - box: { min: [0, 0], max: [200, 120], size: 2, name: rock }
  - network:
      name: fault
      size: 2
      fractures:
        - [[85, 0], [100, 50], [108, 98]]
  - network:
      size: 2
      fractures:
        - [[15, 22], [170, 48]]
        - [[30, 100], [78, 12]]
        - [[60, 108], [150, 104], [188, 60]]
        - [[128, 85], [160, 14]]
regions:
  rock: { conductivity: 1e-7 }
  "fracture*": { conductivity: 1e-2, cross_section: 1e-3 }
  fault_1: { conductivity: 1e-11, cross_section: 0.2 }
boundaries:
  upstream: { where: "x < 1e-6", head: 30 }
  downstream: { where: "x > 200 - 1e-6", head: 20 }
# summary.json shows what the default, coupling: auto, chose: cut for the fault and embedded for the fractures.
