"""The edges: files, tables, claims, plots and the command line. No other layer imports these."""
