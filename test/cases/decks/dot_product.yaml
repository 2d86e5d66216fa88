flow123d_version: 4.0.0
problem: !Coupling_Sequential
  mesh: { mesh_file: line.msh }
  flow_equation: !Flow_Darcy_LMH
    input_fields:
      - { region: .left, bc_type: dirichlet, bc_piezo_head: !FieldFormula { value: "[1, 0, 0] @ [x, y, z] + 2" } }
