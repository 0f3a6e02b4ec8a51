service_life: 40 y
tests:
  lift: {interval: 2 y}
top: hoist
events:
  hoist: {or: [mechanical, motor]}
  mechanical: {or: [ropes, brake]}
components:
  ropes: {catalog: field.wire_rope_flat, age: 45 y, detection: {lift: 1}}
  brake: {catalog: field.brake_springs_and_pads, age: 45 y, detection: {lift: 1}}
  motor: {catalog: field.electric_motors, age: 45 y, detection: {lift: 1}}
