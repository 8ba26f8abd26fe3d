"""The choice between the vector kernels and the scalar ones, which any processor can run."""

vectors = has_vectors()


def use_vectors(bint wanted):
    """Let tests run both kinds on one machine. Tell whether vectors are in use from here on."""
    global vectors
    vectors = wanted and has_vectors()
    return vectors
