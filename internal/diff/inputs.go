package diff

// This file knows which files of a snapshot Batfish reads.

import (
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
)

// Batfish reads these parts of a snapshot, and nothing else but the files that hosts name.
var (
	deviceFolders = []string{"configs", "sonic_configs"}
	otherFolders  = []string{
		"hosts", "iptables", "batfish", "bgp", "aws_configs", "azure_configs", "checkpoint_management",
	}
	inputFolders = slices.Concat(otherFolders, deviceFolders)
	inputFiles   = []string{
		"external_bgp_announcements.json", "layer1_topology.json", "isp_config.json", "runtime_data.json",
		"node_roles.json", "address_library.json", "interface_blacklist", "node_blacklist", "edge_blacklist",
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
	for file != "" && !isInput(file) {
		_, file, _ = strings.Cut(file, "/")
	}
	return file
}

// IsDeviceFile takes a path within a snapshot.
func IsDeviceFile(file string) bool {
	folder, _, _ := strings.Cut(file, "/")
	return slices.Contains(deviceFolders, folder)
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

var errTooManyFolders = fmt.Errorf(
	"the snapshot has more than %d folders; do its symbolic links form a loop?", mostFolders)

// listInputs walks one version of a snapshot. look gives the names in a folder, or says that a path is a file.
func listInputs(look func(file string) (names []string, isFile bool, err error)) ([]string, error) {
	var files []string
	folders := 0
	queue := slices.Concat(inputFolders, inputFiles)
	for len(queue) > 0 {
		file := queue[0]
		queue = queue[1:]
		names, isFile, err := look(file)
		if err != nil {
			return nil, err
		}
		if isFile && isInput(file) {
			files = append(files, file)
		}
		if len(names) > 0 {
			folders++
		}
		if folders > mostFolders {
			return nil, errTooManyFolders
		}
		for _, name := range names {
			queue = append(queue, path.Join(file, name))
		}
	}
	slices.Sort(files)
	return files, nil
}
