# A fault of resistance 1 lies on the contact.
# Right: the flux through in = 0.5.
meshes:
  - box:
      min: [0, 0, 0]
      max: [0.5, 1, 1]
      size: 0.25
      name: a
  - box:
      min: [0.5, 0, 0]
      max: [1, 1, 1]
      size: 0.2
      name: b
  - network:
      size: 0.2
      fractures:
        - - [0.5, 0, 0]
          - [0.5, 1, 0]
          - [0.5, 1, 1]
          - [0.5, 0, 1]
regions:
  "*": { conductivity: 1 }
  fracture*: { cross_section: 0.001, conductivity: 0.001 }
boundaries:
  in: { where: x < 1e-6, head: 1 }
  out: { where: x > 1 - 1e-6, head: 0 }
