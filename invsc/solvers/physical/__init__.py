"""The solvers of the physical model, and of its variant with a cycle for each stage.

- `one_chain` proves the optimum of one chain. `parts` chooses its counts at a given lot, `envelope`
  finds the lot, and `shipment_sizes` adds branch and bound for rules on the size of a shipment.
- `blocks` solves many chains at once, by the same search on arrays in `array_search`.
- `integer_ratio` lets a stage serve several cycles at once.
"""
