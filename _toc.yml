format: jb-book
root: chapters/index
parts:
  - caption: The replication
    chapters:
      - file: chapters/stock-curves
      - file: chapters/total-cost
      - file: chapters/backorders
      - file: chapters/lot-size
      - file: chapters/heuristic
      - file: chapters/table3
      - file: chapters/table4
      - file: chapters/try-it
  - caption: To use and cite
    chapters:
      - file: chapters/corrected-equations
      - file: chapters/claims
      - file: chapters/notation
      - file: chapters/reproducing
  - caption: Beyond the paper
    chapters:
      - file: chapters/proven-optimum
      - file: chapters/cost-models
      - file: chapters/stages-and-products
      - file: chapters/own-cycles
      - file: chapters/open-questions
  - caption: Manual of the package
    chapters:
      - file: chapters/your-data
      - file: chapters/command-line
      - file: chapters/files
      - file: chapters/api
      - file: chapters/performance
