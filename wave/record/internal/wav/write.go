package wav

import (
	"fmt"
	"io"
	"math"
)

const (
	sampleBytes = 4
	// maxData leaves room for the other chunks within the 4 GiB of a file.
	maxData = math.MaxUint32 - 1<<23
	// maxChannels keeps the size of a frame within 16 bits.
	maxChannels = math.MaxUint16 / sampleBytes
)

// maxRate is the highest rate whose bytes per second the header can hold.
func maxRate(channels int) float64 {
	return math.Floor(math.MaxUint32 / sampleBytes / float64(channels))
}

// Check returns an error if the sizes do not fit in a header.
func Check(rate float64, channels, frames int) error {
	switch {
	case channels > maxChannels:
		return fmt.Errorf("WAV holds at most %d channels, not %d; choose another format", maxChannels, channels)
	case rate > maxRate(channels):
		return fmt.Errorf("WAV holds at most %.0f samples a second in %d channels, not %.0f; choose a longer interval or another format", maxRate(channels), channels, rate)
	case float64(frames)*float64(channels)*sampleBytes > maxData:
		return fmt.Errorf("WAV holds at most 4 GiB, not %d channels of %d samples; choose a longer interval or another format", channels, frames)
	}
	return nil
}

// Write writes a file of 32-bit floats with a comment. The sizes must pass [Check].
func Write(w io.Writer, rate float64, channels, frames int, comment string, at func(frame, channel int) float32) error {
	// The plain format tag serves for any number of channels, since they belong to no loudspeakers.
	frameBytes := channels * sampleBytes
	format := little.AppendUint16(little.AppendUint16(nil, tagFloat), uint16(channels))
	format = little.AppendUint32(little.AppendUint32(format, uint32(rate)), uint32(rate)*uint32(frameBytes))
	format = little.AppendUint16(little.AppendUint16(format, uint16(frameBytes)), 8*sampleBytes)
	format = little.AppendUint16(format, 0) // It has no extension.

	head := appendChunk([]byte("RIFF....WAVE"), "fmt ", format)
	head = appendChunk(head, "fact", little.AppendUint32(nil, uint32(frames)))
	head = appendChunk(head, "LIST", appendChunk([]byte("INFO"), "ICMT", []byte(comment+"\x00")))
	dataBytes := uint32(frames) * uint32(frameBytes)
	head = little.AppendUint32(append(head, "data"...), dataBytes)
	little.PutUint32(head[4:], uint32(len(head)-8)+dataBytes)
	if _, err := w.Write(head); err != nil {
		return err
	}
	buffer := make([]byte, frameBytes)
	for frame := range frames {
		for channel := range channels {
			little.PutUint32(buffer[channel*sampleBytes:], math.Float32bits(at(frame, channel)))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

func appendChunk(b []byte, id string, body []byte) []byte {
	b = append(little.AppendUint32(append(b, id...), uint32(len(body))), body...)
	return append(b, make([]byte, len(body)%2)...)
}
