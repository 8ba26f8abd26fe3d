"""Tables as people save them (CSV, TSV, xlsx): reading, writing, and lists of stimuli."""
