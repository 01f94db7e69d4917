# Other random problems for chapters/table4.ipynb, with more spare capacity than the paper's.
# In the project's folder:
#   papermill chapters/table4.ipynb mine.ipynb -f data/parameters/table4.yaml
seed: 7
count: 10 # problems shown one by one
more: 200 # further problems, shown in summary
spread: 0.3 # each input lies within this share of its value in Table 2, unless listed below
ranges: # [low, high], by Table 2's symbols; production rates are multiples of demand
  D: [10000, 20000]
  P_1_over_D: [1.5, 3]
  P_2_over_D: [1.5, 3]
output: _build/table4.csv # relative to the folder that papermill runs in
