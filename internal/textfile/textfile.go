// Package textfile reads text however an editor or a spreadsheet saved it.
package textfile

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns a file's text with no byte-order mark and with \n ending each line. It reads UTF-8,
// UTF-16 and UTF-32, and takes anything else for Windows-1252, which includes Latin-1.
func Decode(data []byte) string {
	if from := detect(data); from != nil {
		// These decoders replace what is invalid, and do not fail.
		data, _ = from.NewDecoder().Bytes(data)
	}
	text := strings.TrimPrefix(string(data), "\ufeff")
	if !strings.Contains(text, "\r") {
		return text
	}
	if !strings.Contains(text, "\n") {
		return strings.ReplaceAll(text, "\r", "\n")
	}
	// A terminal capture can end its lines with \r\r\n, which Batfish counts as one.
	return strings.ReplaceAll(text, "\r", "")
}

// Lines returns the lines of a file; the first is at index 0.
func Lines(data []byte) []string {
	text := Decode(data)
	if text == "" {
		return nil
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

func detect(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	// With no byte-order mark, UTF-16 shows as a zero in every other byte of its ASCII characters.
	var zeros [2]int
	sample := data[:min(len(data), 512)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zeros[1] > len(sample)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros[0] > len(sample)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}

// EncodeLike writes lines in the encoding of another file, and with its line ends.
func EncodeLike(original []byte, lines []string) []byte {
	from := cmp.Or[encoding.Encoding](detect(original), encoding.Nop)
	raw, _ := from.NewDecoder().String(string(original)) // as in Decode
	end := "\n"
	if strings.Contains(raw, "\r\n") {
		end = "\r\n"
	}
	text := strings.Join(slices.Concat(lines, []string{""}), end)
	if strings.HasPrefix(raw, "\ufeff") {
		text = "\ufeff" + text
	}
	encoded, _ := encoding.ReplaceUnsupported(from.NewEncoder()).String(text) // that is its only failure
	return []byte(encoded)
}
