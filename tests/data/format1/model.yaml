# Every key of format 1. Later releases must go on reading the files in this folder: never change them.
format: 1
name: Évacuateur
description: Assumed values.
currency: CAD
service_life: 30 y
objective:
  class: high
  failure_cost: 5000000
  max_average: 0.1
  max_worst_year: 0.2
  max_peak: 0.5
  count_tests: performed
  measure: flood
  max_yearly: 0.05
  description: As agreed.
tests:
  lift: {cost: 2000, interval: 18 mo, first: 10 d, search: [1 mo, 5 y], description: "=A 10% lift"}
  dive: {cost: 5000, interval: 5 y, choices: [30 mo, 5 y]}
flood:
  gates: gates
  capacity: 2000
  description: In m3/s.
  seasons:
    wet: {from: 3 mo, to: 7 mo, gumbel: {location: 3000, scale: 540, description: Fitted.}}
top: gates
events:
  gates: {copies: 3, of: gate, atleast: 2, shared: [grid], stagger: [lift], common_cause: 0.05}
  gate: {or: [grid, drive, ropes, "leaf, upper", operator], description: One gate.}
  drive: {and: [motor, brake]}
  ropes: {atleast: 2, of: [rope, chain, seal]}
  calm: {not: grid}
  either: {xor: [calm, spare]}
components:
  grid: {rate: 2e-6 /h, revealed: true, repair_time: 36 h}
  motor:
    weibull: {scale: 40 y, shape: 3, location: 2 y, description: From the maker.}
    duty: 0.1
    load: 1.1
    k_factors: [2, 1.3]
    age: 12 y
    detection: {lift: 0.8, dive: 1}
    repair: as_old
    repair_cost: 700
    start_failure: 0.004
    outage: {dive: 10 d}
  brake: {rate: 0.02 /y, coverage: {lift: 0.6, dive: 0.95}, replace: {every: 11 y, cost: 9000}}
  rope: {catalog: field.wire_rope_carbon_steel, detection: {dive: 1}}
  chain: {catalog: {name: field.wire_rope_drum, scale: 45 y, shape: 2}, detection: {dive: 1}}
  seal: {condition: {index: 62, shape: 3}, age: 20 y, detection: {dive: 1}}
  leaf, upper:
    stages: [{scale: 15 y, shape: 2, description: Pitting.}, {scale: 25 y, shape: 2}, {scale: 35 y, shape: 3}]
    state: 2
    skip: 0.1
    restore: {4: 1, 3: 2}
    detection: {dive: 0.7}
  operator: {probability: 0.001}
  spare: {rate: 0.1 /y, repair: as_new, detection: {lift: 1}, replace: {every: 9 y, at_test: true, above: 0.3}}
