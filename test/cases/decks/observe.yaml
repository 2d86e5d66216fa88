flow123d_version: 4.0.0
problem: !Coupling_Sequential
  mesh: { mesh_file: line.msh }
  flow_equation: !Flow_Darcy_LMH
    input_fields:
      - { region: rod, water_source_density: 1 }
      - { region: .left, bc_type: dirichlet, bc_pressure: 0 }
    output: { fields: [pressure_p0], observe_fields: [velocity_p0] }
    output_stream: { observe_points: [[0.1, 0, 0], [0.9, 0, 0]] }
