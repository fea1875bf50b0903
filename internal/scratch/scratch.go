// Package scratch makes edited copies of a snapshot's files, for Batfish to load beside the original.
package scratch

import (
	"errors"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
	"bfcov/internal/textfile"
)

// Files holds a snapshot's files by path.
type Files map[string][]byte

// With returns a copy in which a device's file has other lines.
func (f Files) With(file *collector.File, lines []string) Files {
	edited := maps.Clone(f)
	edited.set(file, lines)
	return edited
}

// Rewritten returns a copy in which every device's file is written as an edited one would be.
func (f Files) Rewritten(network *collector.Network) Files {
	edited := maps.Clone(f)
	for _, file := range network.Files() {
		edited.set(file, file.Lines)
	}
	return edited
}

// Write puts the files into a new folder that only the user can read. No path leads out of it.
func (f Files) Write(dir string) error {
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	for name, data := range f {
		err = errors.Join(err, root.MkdirAll(path.Dir(name), 0o700), root.WriteFile(name, data, 0o600))
	}
	return errors.Join(err, root.Close())
}

func (f Files) set(file *collector.File, lines []string) {
	format := locate.FormatComment(file.Format) // too little may be left for Batfish to tell the vendor
	f[file.Path] = []byte(format + strings.Join(lines, "\n") + "\n")
}

// AsWritten returns an edited file in the encoding of the original, and with no line added before its first.
func AsWritten(edited, original []byte, format string) []byte {
	text := strings.TrimPrefix(string(edited), locate.FormatComment(format))
	return textfile.EncodeLike(original, textfile.Lines([]byte(text)))
}

// Without returns a copy with the lines gone that only doomed elements own.
func (f Files) Without(network *collector.Network, doomed func(*ifg.Element) bool) Files {
	lines := map[string]map[int]bool{}
	var peers []*ifg.Element
	for _, e := range network.Elements() {
		if lines[e.File] == nil {
			lines[e.File] = map[int]bool{}
		}
		gone := doomed(e)
		for _, line := range e.Lines {
			othersGone, shared := lines[e.File][line]
			lines[e.File][line] = gone && (othersGone || !shared)
		}
		if gone && e.Kind == ifg.KindBGPPeer {
			peers = append(peers, e)
		}
	}
	edited := maps.Clone(f)
	for _, file := range network.Files() {
		if rest := file.Without(lines[file.Path]); !slices.Equal(rest, file.Lines) {
			edited.set(file, rest)
		}
	}
	for p, data := range f {
		if path.Base(p) == "isp_config.json" {
			edited[p] = withoutISPPeers(data, peers)
		}
	}
	return edited
}

// withoutISPPeers drops peers from isp_config.json, since Batfish crashes on one whose router has
// lost its BGP process.
func withoutISPPeers(data []byte, gone []*ifg.Element) []byte {
	edited, ok := question.WithoutISPPeers(textfile.Decode(data), func(node, address string) bool {
		return slices.ContainsFunc(gone, func(e *ifg.Element) bool {
			own, _, _ := strings.Cut(e.Name, " ")
			return strings.EqualFold(e.Node, node) && own == address
		})
	})
	if !ok {
		return data
	}
	return edited
}
