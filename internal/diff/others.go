package diff

// This file sorts the changed files that are not among the snapshot's inputs.

import (
	"fmt"
	"os"
	"path"
	"strings"
)

const mayBeOfAnother = " may be of another snapshot, and is not judged; --path-prefix says that this is as meant"

// sortOthers deals with the changed files that are no input of the snapshot.
func (c *Checkout) sortOthers(changes *Changes, others []string) error {
	inReport := map[string]bool{}
	for _, file := range c.report.Files {
		inReport[file.Path] = true
	}
	hosts := c.hostsText()
	for _, file := range others {
		within, ours := c.within(file)
		namedByHost := ours && strings.Contains(hosts, within+`"`)
		if namedByHost {
			change := Change{Path: within, OldPath: within, Shown: file, Unseen: notDeviceFile}
			changes.Files = append(changes.Files, change)
			continue
		}
		suffix := inputSuffix(file)
		inSnapshotsOwnFolder := ours && within != file
		if IsDeviceFile(suffix) || inSnapshotsOwnFolder {
			changes.Others = append(changes.Others, file)
		}
		// Only a prefix says that the folder which fits the report is the one that was meant.
		if c.report.PathPrefix != "" || !IsDeviceFile(suffix) {
			continue
		}
		if inReport[suffix] && c.real(file) != "" {
			root := c.snapshots[0].root
			return fmt.Errorf("%w; if it is of %s instead, say so with --path-prefix", staleError(file), root)
		}
		changes.Warnings = append(changes.Warnings, file+mayBeOfAnother)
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
