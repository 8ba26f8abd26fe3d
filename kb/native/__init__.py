"""The native engine: semi-naive evaluation in Cython. `plan` chooses among three evaluators.

bit rows     `chains` is the loop, over `chain_run` and `bit_rows`. Clauses reach it through
             `chain_shapes`, `chain_finder`, `chain_numbering`, `chain_layout` and `chain_tables`,
             and facts through `chain_input` (tuples) or `chain_io` (tables).
diagonals    `chain_levels` is the loop, over `chain_diagonals`. `chain_pairs` rewrites the
             clauses, and `chain_dense` says when that pays.
hash joins   `joins` is the loop, over `join_run`, `fact_store` and `join_calls`. Clauses reach it
             through `join_plan`, `join_tree` and `join_steps`.

All keep to a `budget`. Facts outside a run are a `fact_table` of `symbols`, with `table_reader`,
`table_writer` and `radix_sort`.
"""
