"""What every package shares: checks, units, storage, drawing, late imports, and the choice of FFT and SIMD."""
