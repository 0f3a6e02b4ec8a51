format: 1
name: Small gate
service_life: 40 y

objective:
  failure_cost: 2000000

tests:
  run_up: {cost: 400, interval: 1 y, search: [1 mo, 5 y]}
  full_lift: {cost: 12000, interval: 10 y, search: [1 y, 20 y]}

top: gate_fails
events:
  gate_fails: {or: [no_power, motor, jam]}
  no_power: {and: [grid, generator]}

components:
  grid: {rate: 0.03 /y, detection: {run_up: 1, full_lift: 1}}
  generator: {weibull: {scale: 30 y, shape: 2}, detection: {run_up: 0.9, full_lift: 1}}
  motor: {weibull: {scale: 70 y, shape: 3}, detection: {run_up: 0.7, full_lift: 1}}
  jam: {rate: 0.006 /y, detection: {full_lift: 1}}
