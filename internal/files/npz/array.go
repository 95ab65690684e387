package npz

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
)

// An Array is an opened member of an archive, whose values can be read once.
type Array struct {
	Header
	name   string
	data   io.Reader
	stored int64  // bytes in the file
	digest string // from the manifest, if that is in use
}

// Scan hands the values to visit in consecutive runs, with the index of each
// run's first. They are known to be sound only when Scan returns nil.
func Scan[T Number](a *Array, visit func(first int, values []T)) error {
	if a.Type != TypeOf[T]() {
		return a.fail(fmt.Errorf("it has the type %s and not %s", a.Type, TypeOf[T]()))
	}
	n, size := a.Len(), binary.Size(T(0))
	values := make([]T, min(n, chunk))
	bytes := make([]byte, len(values)*size)
	return a.consume(func(data io.Reader) error {
		for first := 0; first < n; first += chunk {
			values = values[:min(chunk, n-first)]
			if _, err := io.ReadFull(data, bytes[:len(values)*size]); err != nil {
				return err
			}
			_, _ = binary.Decode(bytes, binary.LittleEndian, values) // The bytes suffice.
			visit(first, values)
		}
		return nil
	})
}

// Read returns the named array, which must have the given shape. Memory follows
// the bytes present: an uncompressed array is allocated once, and a compressed one
// grows as it is unpacked.
func Read[T Number](r *Reader, name string, shape ...int) ([]T, error) {
	a, err := r.Open(name)
	if err != nil {
		return nil, err
	}
	if want := (Header{TypeOf[T](), shape}); a.String() != want.String() {
		return nil, a.fail(fmt.Errorf("it is %v and not %v", a.Header, want))
	}
	all := make([]T, 0, min(int64(a.Len()), a.stored/int64(binary.Size(T(0)))))
	err = Scan(a, func(first int, values []T) {
		if need := first + len(values); need > cap(all) {
			all = append(make([]T, 0, min(2*need, a.Len())), all...)
		}
		all = append(all, values...)
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

// consume lets read take all the data, and then verifies it.
func (a *Array) consume(read func(io.Reader) error) error {
	digest := sha256.New()
	if err := read(io.TeeReader(a.data, digest)); err != nil {
		return a.fail(err)
	}
	// Package zip compares its CRC on reaching the end.
	if _, err := io.ReadFull(a.data, make([]byte, 1)); err != io.EOF {
		return a.fail(cmp.Or(err, errAltered))
	}
	if a.digest != "" && a.digest != hex.EncodeToString(digest.Sum(nil)) {
		return a.fail(errAltered)
	}
	return nil
}

func (a *Array) fail(err error) error { return fmt.Errorf("array %q: %w", a.name, err) }
