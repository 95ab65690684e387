package grid

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/swell/swell/internal/files/sample"
)

// Any bytes can be read as float32, so this file looks for signs that they are
// something else.

var rawEncoding = sample.Encoding{Kind: sample.IEEE, Size: 4}

// foreign lists the signatures of other files in which grids are kept.
var foreign = map[string]string{
	"PK\x03\x04": "a zip or .npz archive", "\x1f\x8b\x08": "compressed with gzip", "\x89HDF": "HDF5", "MATLAB": "a MAT-file",
	"CDF\x01": "NetCDF", "CDF\x02": "NetCDF", "II*\x00": "TIFF", "MM\x00*": "TIFF", "\x89PNG": "PNG",
}

const kinds = "save the array as .npy, SEG-Y or raw float32"

// rawStorage describes a raw file that begins with start.
func rawStorage(size int64, start []byte, rows int64) (storage, error) {
	for signature, kind := range foreign {
		if bytes.HasPrefix(start, []byte(signature)) {
			return storage{}, fmt.Errorf("the file is %s; %s", kind, kinds)
		}
	}
	switch {
	case size == 0:
		return storage{}, errors.New("the file is empty")
	case isText(start):
		return storage{}, errors.New("the file is text; " + kinds)
	case rows == 0:
		return storage{}, errors.New("the file is neither .npy nor whole SEG-Y; if it is raw float32, give its number of rows")
	case size%4 != 0 || size/4%rows != 0:
		return storage{}, fmt.Errorf("%d bytes of raw float32 make %d columns of %d rows and leave %d bytes; the file is truncated or has another number of rows",
			size, size/4/rows, rows, size-size/4/rows*rows*4)
	}
	return storage{rows: rows, columns: size / 4 / rows, encoding: rawEncoding, raw: true}, nil
}

// isText reports whether start is a table of numbers in UTF-8, a code page or, with its
// byte-order mark, UTF-16. Digits alone would pass for small positive floats.
func isText(start []byte) bool {
	if bytes.HasPrefix(start, []byte("\xff\xfe")) || bytes.HasPrefix(start, []byte("\xfe\xff")) {
		start = bytes.ReplaceAll(start[2:], []byte{0}, nil)
	}
	numeric := 0
	for _, c := range start {
		if strings.IndexByte("0123456789.,;+-e \t\r\n", c) >= 0 {
			numeric++
		} else if c < ' ' {
			return false
		}
	}
	// The byte with the exponent of a likely float is not among those characters.
	return 4*numeric > 3*len(start)
}

// explainRaw refuses a raw file whose first bytes make sense only in another
// encoding, and otherwise returns err, the verdict on its samples.
func explainRaw(err error, start []byte) error {
	likely := func(e sample.Encoding) bool {
		for b := range slices.Chunk(start[:len(start)/e.Size*e.Size], e.Size) {
			if x := e.Decode(b); x != 0 && (x < 1e-20 || x > 1e20 || math.IsNaN(x)) {
				return false
			}
		}
		return len(start) >= e.Size
	}
	switch {
	case !likely(rawEncoding) && likely(sample.Encoding{Kind: sample.IEEE, Size: 4, BigEndian: true}):
		return invalid("the first sample is %.4g, and the file looks big-endian; save it as little-endian float32 or as .npy", rawEncoding.Decode(start))
	case err != nil:
		return fmt.Errorf("%w; the file was read as raw little-endian float32", err)
	}
	return nil
}

// looksRowMajor reports whether samples that were read as columns seem to be stored
// row by row. It may miss that.
func (g *Grid[F]) looksRowMajor() bool {
	rows, columns := g.Dims()
	const fewest, contrast = 8, 3
	if min(rows, columns) < fewest || columns%rows == 0 {
		return false
	}
	// roughness is the mean difference of samples a lag apart, of every so many.
	roughness := func(lag, every int) float64 {
		sum, count := 0.0, 0.0
		for k := max(lag, every); k < len(g.samples); k += every {
			sum, count = sum+math.Abs(float64(g.samples[k]-g.samples[k-lag])), count+1
		}
		return sum / count
	}
	// In a smooth or layered medium, a good part of all change is then in the jumps from the
	// end of one row to the start of the next.
	rowEnds, columnEnds := roughness(1, columns), roughness(1, rows)
	if rowEnds > contrast*columnEnds && 4*rowEnds > float64(columns)*roughness(1, 1) {
		return true
	}
	// In a rough one, samples a row's length apart are alike, and those a column's
	// length apart are not.
	across := roughness(rows, 1)
	return contrast*roughness(columns, 1) < across && columnEnds < across
}
