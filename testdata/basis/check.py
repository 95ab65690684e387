"""Checks a basis with NumPy and SciPy, and saves it again: check.py BASIS FOLDER."""
import hashlib
import sys

try:
    import numpy as np
    import scipy.sparse
except ImportError as missing:
    print(missing)
    sys.exit(77)

path, folder = sys.argv[1:]
q, arrays = scipy.sparse.load_npz(path), dict(np.load(path))
q.check_format()
coarse, fine = arrays["coarse_vertices"], arrays["fine_vertices"]
assert arrays["swell_basis_version"] == 2 and arrays["oversampling"] == 1
assert q.shape == (len(coarse), len(fine)) and q.dtype == fine.dtype == arrays["kappa"].dtype
assert np.array_equal(fine[:len(coarse)], coarse)
assert arrays["dirichlet"].tolist() == [[0, 8], [1, 8]]
assert arrays["absorbing"].shape == (0, 2)
# The basis functions sum to 1.
assert np.abs(q.sum(axis=0) - 1).max() < 100 * np.finfo(q.dtype).eps


def areas(vertices, triangles):
    u, v = (vertices[triangles[:, k]] - vertices[triangles[:, 0]] for k in (1, 2))
    return (u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]) / 2


tiled = np.bincount(arrays["ancestors"], areas(fine, arrays["fine_triangles"]))
assert np.array_equal(tiled, areas(coarse, arrays["coarse_triangles"])) and tiled.sum() == 3

assert arrays["manifest"].item().decode() == "".join(
    f"{name} {a.dtype.str} {a.shape} {hashlib.sha256(a.tobytes()).hexdigest()}\n"
    for name, a in arrays.items() if name != "manifest")

np.savez(f"{folder}/plain.npz", **arrays)
np.savez_compressed(f"{folder}/compressed.npz", note="mine", **arrays)
arrays["data"][3] *= 2
np.savez(f"{folder}/altered.npz", **arrays)
scipy.sparse.save_npz(f"{folder}/foreign.npz", q)
