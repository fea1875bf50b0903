package collector

import (
	"context"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"bfcov/internal/locate"
	"bfcov/internal/tasks"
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

const announcementsFile = "external_bgp_announcements.json"

func isConfig(file string) bool {
	hidden := strings.HasPrefix(path.Base(file), ".")
	return !hidden && (strings.HasPrefix(file, "configs/") || strings.HasPrefix(file, "sonic_configs/"))
}

func (n *Network) readFiles(ctx context.Context) (map[string][]byte, error) {
	paths, err := n.snapshot.Files(ctx)
	if err != nil {
		return nil, err
	}
	n.wired = slices.ContainsFunc(paths, func(p string) bool { return path.Base(p) == "layer1_topology.json" })
	paths = slices.DeleteFunc(paths, func(p string) bool { return !isConfig(p) && path.Base(p) != announcementsFile })
	data := make([][]byte, len(paths))
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(4)
	for i, p := range paths {
		group.Go(func() (err error) {
			data[i], err = n.snapshot.File(ctx, p)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	contents := make(map[string][]byte, len(paths))
	for i, p := range paths {
		contents[p] = data[i]
	}
	return contents, nil
}

// assignFiles gives each file to its device, and lists those that have none as gaps.
func (n *Network) assignFiles(in *inputs) {
	for _, p := range slices.Sorted(maps.Keys(in.contents)) {
		if !isConfig(p) {
			continue
		}
		file := &File{Path: p, Lines: textfile.Lines(in.contents[p])}
		d := n.deviceOf(file, in)
		switch status := in.parseStatus[p].Get("Status").Str; {
		case d != nil:
			file.Node, file.Format = d.Name, d.format
			d.files, n.files = append(d.files, file), append(n.files, file)
			if !locate.Supports(d.format) {
				n.gap("file", p, "bfcov has no line locator for %s, so only the structures that Batfish defines are considered", d.format)
			}
		case status == "" && len(in.parseStatus) > 0, status == "EMPTY", status == "IGNORED", strings.TrimSpace(strings.Join(file.Lines, "")) == "":
		case status == "":
			n.gap("file", p, "no device was found for it, and Batfish cannot say whether it parsed")
		default:
			n.gap("file", p, "Batfish made no device of it (parse status %s)", status)
		}
	}
}

var hostnameLine = regexp.MustCompile(`^\s*(?:set system host-name|host-name|hostname|switchname|"hostname":)\s+"?([^\s";]+)`)

func (n *Network) deviceOf(file *File, in *inputs) *device {
	// Batfish renames devices that share a hostname after their files, and then misreports which is which.
	renamed := "__" + strings.ToLower(strings.ReplaceAll(file.Path, "/", "__"))
	status, reported := in.parseStatus[file.Path]
	names := stringsOf(status.Get("Nodes.#.name"))
	if len(in.parseStatus) == 0 {
		for _, line := range file.Lines {
			if match := hostnameLine.FindStringSubmatch(line); match != nil {
				names = slices.Insert(names, 0, strings.ToLower(match[1]))
			}
		}
		// A device with no hostname is named after its file, and a SONiC one may be after its folder.
		names = append(names, strings.ToLower(path.Base(file.Path)), strings.TrimPrefix(renamed, "__"), strings.ToLower(path.Base(path.Dir(file.Path))))
	}
	if reported || len(in.parseStatus) == 0 {
		for name, d := range n.devices {
			if strings.HasSuffix(name, renamed) {
				return d
			}
		}
	}
	// A file of several nodes, such as a router with logical systems, goes to the one the others are named after.
	slices.SortStableFunc(names, func(a, b string) int { return strings.Count(a, "_") - strings.Count(b, "_") })
	for _, name := range names {
		if d := n.devices[name]; d != nil {
			return d
		}
	}
	return nil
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
