package model

import (
	"maps"
	"path"
	"slices"
	"strings"

	"bfcov/collector/internal/gap"
	"bfcov/internal/locate"
	"bfcov/internal/textfile"
)

// A File is a device's configuration file.
type File struct {
	// Path is relative to the snapshot.
	Path string
	Node string
	// Format is Batfish's name for the vendor's format.
	Format string
	// Lines and Reasons have line 1 at index 0. A line's reason says why it is not considered,
	// and is empty if it is.
	Lines   []string
	Reasons []string
}

// Editable reports whether [File.Without] can delete from the file.
func (f *File) Editable() bool { return locate.Supports(f.Format) }

// Without returns the file's text with some lines blanked, along with the rest of each block that
// they open unless it holds a line that stays considered. A vendor with no locator loses nothing.
func (f *File) Without(doomed map[int]bool) []string {
	if !f.Editable() {
		return f.Lines
	}
	spared := func(line int) bool { return f.Reasons[line-1] == "" && !doomed[line] }
	return locate.Without(locate.Source{Path: f.Path, Lines: f.Lines, Format: f.Format}, doomed, spared)
}

func isConfig(file string) bool {
	hidden := strings.HasPrefix(path.Base(file), ".")
	return !hidden && (strings.HasPrefix(file, "configs/") || strings.HasPrefix(file, "sonic_configs/"))
}

// assignFiles gives each file to its device, and lists those that have none as gaps.
func (n *Network) assignFiles(in *inputs) {
	for _, p := range slices.Sorted(maps.Keys(in.contents)) {
		if !isConfig(p) {
			continue
		}
		file := &File{Path: p, Lines: textfile.Lines(in.contents[p])}
		d := n.deviceOf(file, in)
		if d == nil {
			in.explainStray(file)
			continue
		}
		file.Node = d.Name
		file.Format = d.Node.Format
		d.files = append(d.files, file)
		n.Files = append(n.Files, file)
		if !locate.Supports(file.Format) {
			const why = "bfcov has no line locator for %s, so only the structures that Batfish defines are considered"
			in.gaps.Add(gap.File, p, why, file.Format)
		}
	}
}

// explainStray lists a file that gave no device, unless it was not meant to.
func (in *inputs) explainStray(file *File) {
	status := in.statuses[file.Path]
	blank := strings.TrimSpace(strings.Join(file.Lines, "")) == ""
	switch {
	case blank || status.Skipped():
	case status.Status != "":
		in.gaps.Add(gap.File, file.Path, "Batfish made no device of it (parse status %s)", status.Status)
	case len(in.statuses) == 0:
		in.gaps.Add(gap.File, file.Path, "no device was found for it, and Batfish cannot say whether it parsed")
	}
}

// deviceOf returns nil for a file that gave no device.
func (n *Network) deviceOf(file *File, in *inputs) *Device {
	status, reported := in.statuses[file.Path]
	names := slices.Clone(status.Nodes)
	if len(in.statuses) == 0 {
		names = likelyNames(file)
	} else if !reported {
		return nil
	}
	// Batfish renames devices that share a hostname after their files, and then misreports which is which.
	renamed := "__" + nameAfterPath(file)
	for _, name := range n.Nodes {
		if strings.HasSuffix(name, renamed) {
			return n.Devices[name]
		}
	}
	// A file of several nodes, such as a router with logical systems, goes to the one the others are named after.
	slices.SortStableFunc(names, func(a, b string) int { return strings.Count(a, "_") - strings.Count(b, "_") })
	if len(names) > 1 {
		own := locate.Hostnames(file.Lines)
		isOwn := func(name string) bool { return len(own) > 0 && strings.EqualFold(name, own[len(own)-1]) }
		if i := slices.IndexFunc(names, isOwn); i >= 0 && len(in.statuses) > 0 {
			names = names[i:]
		}
	}
	for _, name := range names {
		if d := n.Devices[name]; d != nil {
			return d
		}
	}
	return nil
}

func nameAfterPath(file *File) string {
	return strings.ToLower(strings.ReplaceAll(file.Path, "/", "__"))
}

// likelyNames guesses at a file's device. One with no hostname is named after its file, and a SONiC
// one may be after its folder.
func likelyNames(file *File) []string {
	names := locate.Hostnames(file.Lines)
	names = append(names, path.Base(file.Path), nameAfterPath(file), path.Base(path.Dir(file.Path)))
	for i, name := range names {
		names[i] = strings.ToLower(name)
	}
	return names
}
