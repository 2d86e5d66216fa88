flow123d_version: 4.0.0
problem: !Coupling_Sequential
  mesh: { mesh_file: line.msh }
  flow_equation: !Flow_Darcy_LMH
    input_fields:
      - { region: rod, storativity: 1, water_source_density: 1 }
    time: { end_time: 2, max_dt: 1 }
    output: { fields: [{ field: pressure_p0, times: [1] }] }
