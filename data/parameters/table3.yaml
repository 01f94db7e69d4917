# A made-up variation on the paper's Table 2, for chapters/table3.ipynb.
# In the project's folder:
#   papermill chapters/table3.ipynb mine.ipynb -f data/parameters/table3.yaml
# An input that is left out keeps its value from Table 2.
D: 30000 # demand
P_1: 48000 # production rates: manufacturer, distributor
P_2: 40000
H_r: 300 # holding costs: supplier, manufacturer, distributor
H_wi: 650
H_f: 750
pi_r: 1500 # shortage costs, in the same order; null forbids shortages
pi_i: 700
pi_f: 2400
A_r: 450 # cost of an order at the supplier
A_si: 2000 # manufacturer: setup cost, cost of a shipment
A_wi: 250
A_sf: 900 # distributor: setup cost, cost of a shipment
A_wf: 200
output: _build/table3.json # relative to the folder that papermill runs in
