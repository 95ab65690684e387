package text_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/files/text"
)

func TestEncodings(t *testing.T) {
	for in, want := range map[string]string{
		"":                                 "",
		"a":                                "a",
		"\xef\xbb\xbf":                     "",
		"\xef\xbb\xbfabü":                  "abü",
		"\xff\xfea\x00\xfc\x00":            "aü",
		"\xfe\xff\x00a\x00\xfc":            "aü",
		"a\x00b\x00\xfc\x00":               "abü",
		"\x00a\x00b\xd8\x3c\xdf\x0a":       "ab🌊",
		"\xff\xfe\x00\x00\xfc\x00\x00\x00": "ü",
		"\x00\x00\x00a\x00\x00\x00\xfc":    "aü",
		"T\xfcr \x00\x01\xff":              "T\xfcr \x00\x01\xff",
	} {
		r, err := text.NewReader(iotest.OneByteReader(strings.NewReader(in)))
		require.NoError(t, err)
		got, err := io.ReadAll(r)
		require.NoError(t, err)
		assert.Equal(t, want, string(got), "%q", in)
	}
}

func TestReadError(t *testing.T) {
	broken := errors.New("broken")
	_, err := text.NewReader(iotest.ErrReader(broken))
	assert.ErrorIs(t, err, broken)
}
