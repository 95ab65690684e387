"""Reads the files of smallGather with NumPy and segyio. Arguments: their stem, and the precision."""
import csv
import sys

try:
    import numpy
    import segyio
except ImportError as error:
    print(error)
    sys.exit(77)

stem, precision = sys.argv[1:]
equal = numpy.testing.assert_array_equal
traces = numpy.array([[0, 1, 2, 3], [0.1, -5, 6, 7], [8, 9, 10, 11], [12, 13, 14, -100]], precision)
names = ["r1x", "r1y", "Süd, 2x", "Süd, 2y"]
receivers = [[250.25, -20]] * 2 + [[1500, 3]] * 2
times = [0, 0.004, 0.008, 0.012]

with open(stem + ".csv", encoding="utf-8-sig", newline="") as file:
    assert next(csv.reader(file)) == ["t"] + names
equal(numpy.loadtxt(stem + ".csv", precision, delimiter=",", skiprows=1, encoding="utf-8").T[1:], traces)

archive = numpy.load(stem + ".npz")
assert archive["traces"].dtype == precision
equal(archive["traces"], traces)
equal(archive["names"], names)
equal(archive["receivers"], receivers)
equal(archive["source"], [1000, -12.5])
numpy.testing.assert_allclose(archive["t"], times, 1e-15)

with segyio.open(stem + ".sgy", ignore_geometry=True) as file:
    field = segyio.TraceField
    equal(file.trace.raw[:], traces.astype("float32"))
    equal(file.samples, [0, 4, 8, 12])
    assert file.bin[segyio.BinField.SEGYRevision] in (0x0100, 1)
    assert file.bin[segyio.BinField.TraceFlag] == 1 and file.bin[segyio.BinField.Traces] == 4
    assert bytes(file.text[0])[38 * 80:].startswith(b"C39 SEG Y REV1")
    for k, header in enumerate(file.header):
        assert header[field.SourceGroupScalar] == header[field.ElevationScalar] == -100
        equal([header[field.GroupX] / 100, header[field.ReceiverGroupElevation] / 100], receivers[k])
        equal([header[field.SourceX] / 100, header[field.SourceSurfaceElevation] / 100], [1000, -12.5])
        assert header[field.offset] == round(receivers[k][0] - 1000)
        assert header[field.FieldRecord] == 7 and header[field.TraceNumber] == k + 1
        assert header[field.TraceIdentificationCode] == [14, 12][k % 2]
        assert header[field.TRACE_SAMPLE_COUNT] == 4 and header[field.TRACE_SAMPLE_INTERVAL] == 4000
