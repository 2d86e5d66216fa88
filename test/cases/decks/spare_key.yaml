flow123d_version: 4.0.0
problem: !Coupling_Sequential
  mesh: { mesh_file: line.msh }
  flow_equation: !Flow_Darcy_LMH
    input_fields:
      - { region: .left, bc_type: dirichlet, bc_pressure: 1 }
    solver: !Petsc { a_tol: 1e-10 }
