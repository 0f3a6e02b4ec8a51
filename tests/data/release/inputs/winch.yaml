name: Winch
service_life: 30 y
tests:
  lift: {interval: 2 y}
top: winch_fails
events:
  winch_fails: {or: [drive, power]}
  drive: {or: [motor, brake]}
  power: {and: [grid, generator]}
components:
  motor: {weibull: {scale: 68 y, shape: 3}, age: 25 y, detection: {lift: 1}}
  brake: {weibull: {scale: 45 y, shape: 3}, age: 25 y, detection: {lift: 1}}
  grid: {rate: 0.05 /y, detection: {lift: 1}}
  generator: {rate: 0.02 /y, detection: {lift: 1}}
