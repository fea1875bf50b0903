package diff

// This file finds a report's snapshot among the user's files.

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

const (
	maxConfig = 512 << 20
	// mostFolders bounds the search for a snapshot, and the folders of one.
	mostFolders = 100_000
)

// Batfish reads these parts of a snapshot, and nothing else but the files that hosts name.
var (
	deviceFolders = []string{"configs", "sonic_configs"}
	inputFolders  = append([]string{"hosts", "iptables", "batfish", "bgp", "aws_configs", "azure_configs", "checkpoint_management"}, deviceFolders...)
	inputFiles    = []string{
		"external_bgp_announcements.json", "layer1_topology.json", "isp_config.json", "runtime_data.json", "node_roles.json",
		"address_library.json", "interface_blacklist", "node_blacklist", "edge_blacklist",
	}
)

// isInput takes a path within a snapshot.
func isInput(file string) bool {
	folder, _, nested := strings.Cut(file, "/")
	switch {
	case strings.HasPrefix(path.Base(file), "."):
		return false
	case !nested:
		return slices.Contains(inputFiles, file)
	case folder == "batfish": // a repository may keep its tests there too
		return path.Ext(file) == ".json"
	}
	return slices.Contains(inputFolders, folder)
}

// inputSuffix returns the longest end of a path that would be an input, or "".
func inputSuffix(file string) string {
	for rest, more := file, true; more; _, rest, more = strings.Cut(rest, "/") {
		if isInput(rest) {
			return rest
		}
	}
	return ""
}

// A Checkout is the user's files.
type Checkout struct {
	report *report.Report
	// top is the repository's folder, or else the current one. The paths below are relative to it.
	top, current string
	inRepository bool
	// snapshots holds the folder with the report's files, or several if they are alike. It is empty if there is none.
	snapshots []*snapshot
}

// A snapshot is a folder, compared with the report.
type snapshot struct {
	root string
	// The report's files are sorted into these.
	alike, other, missing []string
}

// Find looks for the report's snapshot at its path prefix, or with none in the whole repository.
func Find(r *report.Report) (*Checkout, error) {
	c := &Checkout{report: r}
	if err := c.findTop(); err != nil {
		return nil, err
	}
	if r.PathPrefix != "" {
		c.choose(c.prefixed())
	}
	if len(c.snapshots) > 0 {
		return c, nil
	}
	roots := c.search()
	prefix := "/" + path.Clean(filepath.ToSlash(r.PathPrefix))
	// A prefix may be only the end of the folder's path.
	c.choose(slices.DeleteFunc(slices.Clone(roots), func(root string) bool { return r.PathPrefix != "" && !strings.HasSuffix("/"+root, prefix) }))
	if len(c.snapshots) > 0 || r.PathPrefix == "" {
		return c, nil
	}
	if c.choose(roots); len(c.snapshots) > 0 {
		return nil, fmt.Errorf("path-prefix is %s, but the report's files are in %s", r.PathPrefix, c.snapshots[0].root)
	}
	return c, nil
}

func (c *Checkout) findTop() error {
	current, err := os.Getwd()
	if err == nil {
		current, err = filepath.EvalSymlinks(current)
	}
	c.top, c.current = current, "."
	for dir := current; err == nil && !c.inRepository; dir = filepath.Dir(dir) {
		if _, missing := os.Lstat(filepath.Join(dir, ".git")); missing == nil {
			c.top, c.inRepository = dir, true
			c.current = c.relative(current)
		} else if dir == filepath.Dir(dir) {
			break
		}
	}
	return err
}

func (c *Checkout) onDisk(file string) string { return filepath.Join(c.top, filepath.FromSlash(file)) }

func (c *Checkout) relative(absolute string) string {
	relative, err := filepath.Rel(c.top, absolute)
	if err != nil { // another drive
		return absolute
	}
	return filepath.ToSlash(relative)
}

// real follows symbolic links. It returns "" if there is no such file.
func (c *Checkout) real(file string) string {
	target, err := filepath.EvalSymlinks(c.onDisk(file))
	if err != nil {
		return ""
	}
	return c.relative(target)
}

// given returns a path that the user gave.
func (c *Checkout) given(file string) string {
	if !filepath.IsAbs(file) {
		return path.Join(c.current, filepath.ToSlash(file))
	}
	if inside := c.relative(file); filepath.IsLocal(inside) {
		return inside
	}
	return cmp.Or(c.real(c.relative(file)), c.relative(file))
}

// prefixed returns what the path prefix may mean, from the current folder and from each above it.
func (c *Checkout) prefixed() []string {
	roots := []string{c.given(c.report.PathPrefix)}
	for dir := c.current; dir != "." && !filepath.IsAbs(c.report.PathPrefix); {
		dir = path.Dir(dir)
		roots = append(roots, path.Join(dir, filepath.ToSlash(c.report.PathPrefix)))
	}
	return roots
}

// search returns the folders that have one for devices' files, the shallowest first.
func (c *Checkout) search() (roots []string) {
	queue := []string{"."}
	for i := 0; i < len(queue) && i < mostFolders; i++ {
		entries, _ := os.ReadDir(c.onDisk(queue[i])) // a folder that cannot be read has no snapshot
		for _, entry := range entries {
			if slices.Contains(deviceFolders, entry.Name()) {
				roots = append(roots, queue[i])
			}
			if entry.IsDir() && entry.Name() != ".git" && entry.Name() != "site-packages" && entry.Name() != "node_modules" {
				queue = append(queue, path.Join(queue[i], entry.Name()))
			}
		}
	}
	return slices.Compact(roots)
}

// choose keeps the folders that are most like the report.
func (c *Checkout) choose(roots []string) {
	for _, root := range roots {
		s := c.compare(root)
		order := len(s.alike) + len(s.other)
		if len(c.snapshots) > 0 {
			best := c.snapshots[0]
			order = cmp.Or(len(s.alike)-len(best.alike), len(s.other)-len(best.other))
		}
		if order > 0 {
			c.snapshots = []*snapshot{s}
		} else if order == 0 && len(c.snapshots) > 0 {
			c.snapshots = append(c.snapshots, s)
		}
	}
}

func (c *Checkout) compare(root string) *snapshot {
	s := &snapshot{root: root}
	for _, file := range c.report.Files {
		lines, err := c.read(path.Join(root, file.Path))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			s.missing = append(s.missing, file.Path)
		case err == nil && report.Digest(lines) == file.SHA256:
			s.alike = append(s.alike, file.Path)
		default:
			s.other = append(s.other, file.Path)
		}
	}
	return s
}

func (c *Checkout) read(file string) ([]string, error) {
	if info, err := os.Stat(c.onDisk(file)); err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w", file, fs.ErrNotExist)
	}
	data, err := textfile.Read(c.onDisk(file), maxConfig)
	return textfile.Lines(data), err
}

// Found reports whether any of the report's files is there.
func (c *Checkout) Found() bool { return len(c.snapshots) > 0 }

// Stale fails if a file is not the one that the report is about, whose line numbers would then mean other lines.
func (c *Checkout) Stale() error {
	for _, s := range c.snapshots {
		if len(s.other) > 0 {
			return staleError(path.Join(s.root, s.other[0]))
		}
	}
	return nil
}

func staleError(file string) error {
	return fmt.Errorf("the report is of another version of %s; run the tests on the changed configurations first", file)
}

// Strays names the devices' files that only the report has, or only the folder. It leaves out the
// changed ones, which are judged.
func (c *Checkout) Strays(changed []Change) (warnings []string, err error) {
	known := map[string]bool{}
	for _, file := range c.report.Files {
		known[file.Path] = true
	}
	for _, gap := range c.report.Gaps {
		known[gap.Subject] = true
	}
	for _, change := range changed {
		known[change.Path] = true
	}
	for _, s := range c.snapshots {
		for _, file := range s.missing {
			warnings = append(warnings, fmt.Sprintf("the report has %s, and %s does not", file, s.root))
		}
		inputs, err := c.inputs(s.root)
		if err != nil {
			return nil, err
		}
		for _, file := range inputs {
			if isDeviceFile(file) && !known[file] && c.hasStatements(path.Join(s.root, file)) {
				warnings = append(warnings, fmt.Sprintf("the report does not have %s", path.Join(s.root, file)))
			}
		}
	}
	return warnings, nil
}

func isDeviceFile(file string) bool {
	folder, _, _ := strings.Cut(file, "/")
	return slices.Contains(deviceFolders, folder)
}

func (c *Checkout) hasStatements(file string) bool {
	lines, err := c.read(file)
	return err != nil || slices.ContainsFunc(lines, func(line string) bool { return !isBlankOrComment(line) })
}

// inputs lists the files of a snapshot that Batfish reads, through any symbolic links.
func (c *Checkout) inputs(root string) ([]string, error) {
	return listInputs(func(file string) (names []string, isFile bool, err error) {
		info, err := os.Stat(c.onDisk(path.Join(root, file)))
		if err != nil || !info.IsDir() {
			return nil, err == nil, nil
		}
		entries, err := os.ReadDir(c.onDisk(path.Join(root, file)))
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		return names, false, err
	})
}

// listInputs walks one version of a snapshot. look gives the names in a folder, or says that a path is a file.
func listInputs(look func(file string) (names []string, isFile bool, err error)) ([]string, error) {
	var files []string
	folders := 0
	for queue := slices.Concat(inputFolders, inputFiles); len(queue) > 0; queue = queue[1:] {
		names, isFile, err := look(queue[0])
		if err != nil {
			return nil, err
		}
		if isFile && isInput(queue[0]) {
			files = append(files, queue[0])
		}
		if folders += min(len(names), 1); folders > mostFolders {
			return nil, fmt.Errorf("the snapshot has more than %d folders; do its symbolic links form a loop?", mostFolders)
		}
		for _, name := range names {
			queue = append(queue, path.Join(queue[0], name))
		}
	}
	slices.Sort(files)
	return files, nil
}

// sortOthers deals with the changed files that are no input of the snapshot.
func (c *Checkout) sortOthers(changes *Changes, others []string) error {
	inReport := map[string]bool{}
	for _, file := range c.report.Files {
		inReport[file.Path] = true
	}
	hosts := c.hostsText()
	for _, file := range others {
		within, ours := c.within(file)
		if ours && strings.Contains(hosts, within+`"`) {
			changes.Files = append(changes.Files, Change{Path: within, OldPath: within, Shown: file, Unseen: notDeviceFile})
			continue
		}
		suffix := inputSuffix(file)
		if isDeviceFile(suffix) || ours && within != file {
			changes.Others = append(changes.Others, file)
		}
		// Only a prefix says that the folder which fits the report is the one that was meant.
		if c.report.PathPrefix != "" || !isDeviceFile(suffix) {
			continue
		}
		if inReport[suffix] && c.real(file) != "" {
			return fmt.Errorf("%w; if it is of %s instead, say so with --path-prefix", staleError(file), c.snapshots[0].root)
		}
		changes.Warnings = append(changes.Warnings, file+" may be of another snapshot, and is not judged; --path-prefix says that this is as meant")
	}
	return nil
}

// within returns a file's path in the snapshot, if it lies in its folder.
func (c *Checkout) within(file string) (string, bool) {
	for _, s := range c.snapshots {
		if rest, ok := strings.CutPrefix(file, s.root+"/"); ok || s.root == "." {
			return rest, true
		}
	}
	return "", false
}

// hostsText joins the files that describe hosts, which name their iptables files by any path.
func (c *Checkout) hostsText() string {
	var text strings.Builder
	for _, s := range c.snapshots {
		entries, _ := os.ReadDir(c.onDisk(path.Join(s.root, "hosts"))) // most snapshots have none
		for _, entry := range entries {
			lines, _ := c.read(path.Join(s.root, "hosts", entry.Name()))
			text.WriteString(strings.Join(lines, "\n"))
		}
	}
	return text.String()
}

// isSettings takes the settings file that is in use, which may be "".
func (c *Checkout) isSettings(file, settings string) bool {
	name := path.Base(file)
	return name == "bfcov.yaml" || name == "bfcov.yml" || settings != "" && file == c.given(settings)
}
