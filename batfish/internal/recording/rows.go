package recording

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// pack passes on the rows that fetch streams, and returns them as JSON Lines compressed with zstd.
// Traces repeat so much that this is a hundredth of their size.
func pack(each source.RowFunc, fetch func(source.RowFunc) error) ([]byte, error) {
	var packed bytes.Buffer
	out, err := zstd.NewWriter(&packed, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true))
	if err != nil {
		return nil, err
	}
	var line []byte
	err = fetch(func(row gjson.Result) error {
		// JSON has line breaks only between its tokens.
		line = append(line[:0], strings.ReplaceAll(row.Raw, "\n", " ")...)
		line = append(line, '\n')
		_, _ = out.Write(line) // Close reports any error
		return each(row)
	})
	if err == nil {
		err = out.Close()
	}
	return packed.Bytes(), err
}

// decoders saves allocating a window of some megabytes for each answer.
var decoders = sync.Pool{New: func() any {
	decoder, _ := zstd.NewReader(nil, // the options are valid
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(64<<20), zstd.WithDecoderLowmem(false))
	return decoder
}}

// unpack streams what pack returned.
func unpack(packed []byte, each source.RowFunc) error {
	in := decoders.Get().(*zstd.Decoder)
	defer decoders.Put(in)
	if err := in.Reset(bytes.NewReader(packed)); err != nil {
		return err
	}
	lines := bufio.NewScanner(io.LimitReader(in, maxRecording))
	lines.Buffer(make([]byte, 1<<16), maxRow)
	// The scanner hands over what it has even when the stream breaks off.
	for lines.Scan() && lines.Err() == nil {
		if err := each(gjson.Parse(lines.Text())); err != nil {
			return err
		}
	}
	if lines.Err() != nil {
		return fmt.Errorf("a stored answer is damaged: %w", lines.Err())
	}
	return nil
}
