"""Writes one grid of 3 rows and 4 columns with NumPy and segyio, in several encodings."""
import numpy as np
import segyio

speed = 1500 + 100 * np.arange(3)[:, None] + 7 * np.arange(4)

np.save("rows_f8.npy", speed.astype("<f8"))
np.save("rows_f2.npy", speed.astype("<f2"))
np.save("rows_big_i2.npy", speed.astype(">i2"))
np.save("columns_big_f4.npy", np.asfortranarray(speed.astype(">f4")))
with open("columns_u8_version2.npy", "wb") as f:
    np.lib.format.write_array(f, np.asfortranarray(speed.astype("<u8")), version=(2, 0))
speed.T.astype("<f4").tofile("raw.bin")

for name, code, endian, texts in [("ibm", 1, "big", 0), ("ieee_little", 5, "little", 0), ("i4_extended", 2, "big", 1)]:
    spec = segyio.spec()
    spec.format, spec.endian, spec.ext_headers = code, endian, texts
    spec.samples, spec.tracecount = range(3), 4
    with segyio.create(name + ".sgy", spec) as f:
        f.text[0] = b" " * 3200
        for k, column in enumerate(speed.T):
            f.header[k] = {segyio.su.ns: 3}
            f.trace[k] = np.ascontiguousarray(column, f.dtype)
