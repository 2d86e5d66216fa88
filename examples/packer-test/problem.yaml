# The tables are synthetic. drawdowns.csv comes from a finer model with a fault that conducts 15 % better, plus noise.
title: A packer test in a deviated borehole, observed in a second one
units: SI # Converts the hours and litres of the tables.
meshes:
  - box: { min: [-100, -100, -140], max: [140, 100, 0], size: 20, name: rock }
  - network:
      size: 12
      fractures:
        - { name: fault, points: [[-100, -100, -40], [140, -100, -112], [140, 100, -92], [-100, 100, -20]] }
      wells:
        - name: bh1
          survey: surveys.csv
          collar: [0, 0]
          radius: 0.04
          storage: 2e-6 # m² in each interval, from the packers' give
          intervals:
            - { name: above, from: 25, to: 55 }
            - { name: test, from: 56, to: 80 }
            - { name: below, from: 81, to: 120 }
        - name: bh2
          survey: surveys.csv
          collar: [45, 20]
          radius: 0.04
          storage: 2e-6
          intervals: [{ name: monitor, from: 55, to: 85 }]
regions:
  rock: { conductivity: 2e-9, storativity: 1e-7 }
  fault: { conductivity: 1e-3, cross_section: 0.005, storativity: 2e-3 }
  "bh*": { conductivity: 100 } # An open bore conducts far better than the rock.
boundaries:
  far: { where: "x < -99.9 || x > 139.9 || abs(y) > 99.9", head: 0 }
  pump: { along: test, rate: { table: pumping.csv, interpolation: step } }
initial: { head: 0 }
time: { end: 43200, step: 900, unit: second, date: 2025-05-12 08:00, outputs: { every: 7200 } }
observe:
  points:
    test: { region: test, measured_drawdown: { table: drawdowns.csv, column: test } }
    above: { region: above }
    below: { region: below }
    monitor: { region: monitor, measured_drawdown: { table: drawdowns.csv, column: monitor } }
