"""Sizes beyond which input is refused at once. All lie well above real use."""

FILE_BYTES = 20_000_000
UNPACKED_BYTES = 100_000_000  # of a workbook
CELLS = 5_000_000  # of one sheet
VALUES = 3_000_000  # in one file, with its aliases written out
COMPONENTS = 50_000
EVENTS = 100_000
TESTS = 2_000
COPIES = 1_000
PARTS = 200_000  # events and components, with every copy counted
STAGES = 20
SERVICE_LIFE = 10_000  # years
INSTANTS = 500_000  # of one test at its shortest interval, or of one replacement
RENEWAL_INSTANTS = 50_000  # tests of one ageing part that is repaired as new
ALL_RENEWAL_INSTANTS = 100_000  # the root of the sum of their squares, over all such parts
PIECES = 60_000_000  # periods between tests, summed over all distinct curves
IMPORTANCE_PIECES = 60_000_000  # curves of importance, times the periods between rounds
DIAGRAM_NODES = 20_000_000
