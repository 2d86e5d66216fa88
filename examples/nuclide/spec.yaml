seed: 3
domain: { min: [0, 0, -150], max: [200, 120, 0] }
sets:
  - name: steep
    count: 45
    orientation: { dip: 80, dip_direction: 90, kappa: 8 }
    radius: { power_law: { exponent: 3, min: 22, max: 70 } }
    aperture: { factor: 6e-6, exponent: 0.5 }
    vertices: 6
  - name: gentle
    count: 25
    orientation: { dip: 20, dip_direction: 200, kappa: 8 }
    radius: { power_law: { exponent: 3, min: 22, max: 70 } }
    aperture: { factor: 6e-6, exponent: 0.5 }
    vertices: 6
