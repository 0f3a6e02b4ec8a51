# A gated spillway bay with ten kinds of test to plan: 10^13 calendar plans. All values are assumed.
format: 1
name: Bay with ten searched tests
service_life: 50 y

objective:
  failure_cost: 5000000

tests:
  generator_run: {cost: 150, interval: 3 mo, search: [1 mo, 50 y]}
  load_bank: {cost: 3000, interval: 3 y, search: [1 mo, 50 y]}
  insulation: {cost: 900, interval: 2 y, search: [1 mo, 50 y]}
  control_check: {cost: 400, interval: 1 y, search: [1 mo, 50 y]}
  brake_test: {cost: 1200, interval: 2 y, search: [1 mo, 50 y]}
  rope_scan: {cost: 4000, interval: 5 y, search: [1 mo, 50 y]}
  partial_lift: {cost: 2000, interval: 2 y, search: [1 mo, 50 y]}
  dive: {cost: 9000, interval: 10 y, search: [1 mo, 50 y]}
  stoplog: {cost: 5000, interval: 5 y, search: [1 mo, 50 y]}
  full_lift: {cost: 50000, interval: 15 y, search: [1 mo, 50 y]}

top: bay_fails
events:
  bay_fails: {or: [power, cables, controls, motor, brake, gears, ropes, rollers, sill, guides, binding]}
  power: {and: [grid, standby]}
  standby: {or: [starter_battery, engine]}
  ropes: {atleast: 2, of: [rope_1, rope_2, rope_3]}

components:
  grid: {probability: 0.1}
  starter_battery: {rate: 0.2 /y, detection: {generator_run: 1, load_bank: 1}}
  engine: {weibull: {scale: 35 y, shape: 2}, detection: {generator_run: 0.05, load_bank: 1}}
  cables: {weibull: {scale: 90 y, shape: 2}, detection: {insulation: 1, full_lift: 0.5}}
  controls: {rate: 0.03 /y, detection: {control_check: 0.9, partial_lift: 0.7, full_lift: 1}}
  motor: {weibull: {scale: 80 y, shape: 3}, detection: {insulation: 0.5, partial_lift: 0.9, full_lift: 1}}
  brake: {rate: 0.012 /y, detection: {brake_test: 1, partial_lift: 0.2, full_lift: 1}}
  gears: {weibull: {scale: 70 y, shape: 2}, detection: {partial_lift: 0.8, stoplog: 0.3, full_lift: 1}}
  rope_1: &rope {weibull: {scale: 35 y, shape: 2.2}, detection: {rope_scan: 1, full_lift: 0.6}}
  rope_2: *rope
  rope_3: *rope
  rollers: {weibull: {scale: 90 y, shape: 2.2}, detection: {dive: 0.4, stoplog: 0.5, full_lift: 1}}
  sill: {rate: 0.004 /y, detection: {dive: 1, stoplog: 0.2}}
  guides: {rate: 0.005 /y, detection: {stoplog: 1, full_lift: 1}}
  binding: {rate: 0.007 /y, detection: {full_lift: 1}}
