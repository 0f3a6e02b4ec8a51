format: 1
name: Tainter gate
description: >-
  A USACE Tainter gate. Components and yearly failure rates: Kalantarnia (McGill thesis), table
  3-2. As in its section 3.4, all is in series but the two sources of power, and one test finds
  everything. The thesis's start-up probability of 0.96 is no part of the table, and is left out.
  Its average unavailability of 32% is far above any real gate's. The table's rates add up to
  about 0.9 failures a year, and here nearly every one of them stops the gate and stays unseen until the
  one yearly test. In practice many are seen and mended at once, or do not stop the gate.
  Assumed: the test's cost, interval and range, the service life and the failure cost.
service_life: 50 y

objective:
  failure_cost: 5000000  # assumed

tests:
  operation_test: {cost: 2000, interval: 1 y, search: [1 w, 5 y]}  # assumed

top: gate_fails
events:
  gate_fails: {or: [mechanical, electrical, power, operation, controls, jamming]}
  mechanical: {or: [right_drive, left_drive]}
  power: {or: [transfer_switch, both_sources]}
  both_sources: {and: [commercial_power, emergency_power]}
  right_drive:
    or: [motor_coupling, right_angle_gear_box, coupling_t1b66, right_connecting_shaft,
         coupling_t1b67, parallel_gears, right_spur_gear, right_sheave_gear, right_sheave, brake,
         right_wire_ropes, right_sheave_bearing, left_sheave_bearing]
  left_drive:
    or: [shaft_couplings, left_connecting_shaft, left_spur_gear, left_sheave_gear, left_sheave,
         left_wire_ropes, shaft_bearing_1, shaft_bearing_2, shaft_bearing_3]
  electrical: {or: [motor, motor_starter, brake_release, motor_cable]}
  commercial_power: {or: [external_power, main_breaker, underground_cables]}
  emergency_power: {or: [generator, disconnect_switch, tray_cables]}
  operation: {or: [field_of_ice, site_access, operator_experience, vandalism]}
  controls: {or: [starter_cable, push_button]}
  jamming: {or: [frozen_to_wall, wedged_debris]}

components:
  transfer_switch: {rate: 0.0154 /y, detection: &found {operation_test: 1}}
  # Right drive
  motor_coupling: {rate: 0.02 /y, detection: *found}
  right_angle_gear_box: {rate: 0.0295 /y, detection: *found}
  coupling_t1b66: {rate: 0.02 /y, detection: *found}
  right_connecting_shaft: {rate: 0.014 /y, detection: *found}
  coupling_t1b67: {rate: 0.02 /y, detection: *found}
  parallel_gears: {rate: 0.028 /y, detection: *found}
  right_spur_gear: {rate: 0.0187 /y, detection: *found}
  right_sheave_gear: {rate: 0.0187 /y, detection: *found}
  right_sheave: {rate: 0.0339 /y, detection: *found}
  brake: {rate: 0.0249 /y, detection: *found}
  right_wire_ropes: {rate: 0.056 /y, detection: *found}
  right_sheave_bearing: {rate: 0.028 /y, detection: *found}
  left_sheave_bearing: {rate: 0.028 /y, detection: *found}
  # Left drive
  shaft_couplings: {rate: 0.02 /y, detection: *found}
  left_connecting_shaft: {rate: 0.014 /y, detection: *found}
  left_spur_gear: {rate: 0.0187 /y, detection: *found}
  left_sheave_gear: {rate: 0.0187 /y, detection: *found}
  left_sheave: {rate: 0.0339 /y, detection: *found}
  left_wire_ropes: {rate: 0.056 /y, detection: *found}
  shaft_bearing_1: {rate: 0.028 /y, detection: *found}
  shaft_bearing_2: {rate: 0.028 /y, detection: *found}
  shaft_bearing_3: {rate: 0.028 /y, detection: *found}
  # Electrical
  motor: {rate: 0.0147 /y, detection: *found}
  motor_starter: {rate: 0.0159 /y, detection: *found}
  brake_release: {rate: 0.0159 /y, detection: *found}
  motor_cable: {rate: 0.0125 /y, detection: *found}
  # Commercial power
  external_power: {rate: 0.02 /y, detection: *found}
  main_breaker: {rate: 0.0159 /y, detection: *found}
  underground_cables: {rate: 0.0167 /y, detection: *found}
  # Emergency power
  generator: {rate: 0.02 /y, detection: *found}
  disconnect_switch: {rate: 0.0128 /y, detection: *found}
  tray_cables: {rate: 0.0125 /y, detection: *found}
  # Operation
  field_of_ice: {rate: 0.02 /y, detection: *found}
  site_access: {rate: 0.05 /y, detection: *found}
  operator_experience: {rate: 0.04 /y, detection: *found}
  vandalism: {rate: 0.02 /y, detection: *found}
  # Controls
  starter_cable: {rate: 0.0125 /y, detection: *found}
  push_button: {rate: 0.0159 /y, detection: *found}
  # Jamming
  frozen_to_wall: {rate: 0.01 /y, detection: *found}
  wedged_debris: {rate: 0.01 /y, detection: *found}
