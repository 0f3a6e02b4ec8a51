format: 1
name: Valve pair (1oo2)
description: >-
  Two shutdown valves, either of which is enough, with a tenth of their failures in common. All
  values are assumed.
service_life: 20 y

objective:
  max_average: 0.0005

tests:
  proof: {cost: 1000, interval: 1 y, choices: [1 mo, 3 mo, 6 mo, 1 y, 2 y]}

top: together
events:
  together: {copies: 2, of: valve, atleast: 2, common_cause: 0.1}
  staggered: {copies: 2, of: valve, atleast: 2, common_cause: 0.1, stagger: [proof]}

components:
  valve: {rate: 2.0e-6 /h, detection: {proof: 1}}
