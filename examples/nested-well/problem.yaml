title: A fine block around a well, nested in a regional model with a sealing fault
meshes:
  - box: { min: [0, 0, -100], max: [1000, 800, 0], size: 50, name: regional }
  # A later block replaces the rock that it covers.
  - box: { min: [350, 350, -100], max: [450, 450, 0], size: 12.5, name: site }
  - { file: fault.obj, size: 50 }
  - network:
      size: 10
      wells:
        - [[402, 397, 0], [402, 397, -80]]
regions:
  regional: { conductivity: 1e-5 }
  site: { conductivity: 1e-5 }
  fault: { conductivity: 1e-9, cross_section: 1 }
  well_1: { radius: 0.1, conductivity: 1e3 }
boundaries:
  west: { where: "x < 1e-6", dims: [3], head: 0 }
  east: { where: "x > 1000 - 1e-6", dims: [3], head: 0 }
  pump: { where: "z > -1e-6", dims: [1], rate: -5e-3 }
# summary.json gives the contact_area: the four walls of the fine block, 40,000 m².
