"""What the tests share: the lessons as data, reference solvers, a browser and quick kernels."""
