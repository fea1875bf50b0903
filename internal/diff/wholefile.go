package diff

// This file rules on the files whose lines cannot be told apart.

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"
)

// ruleOnFile returns false if the file is to be judged line by line.
func (j *judge) ruleOnFile() (r ruling, whole bool) {
	path := cmp.Or(j.Path, j.OldPath)
	inReport := j.current.files[j.Path] != nil
	linesUnknown := !inReport || j.Unseen != ""
	wasExcluded := !j.exclusionsChanged && (j.OldPath == "" || j.ExcludedFile(j.OldPath))
	switch {
	case linesUnknown && wasExcluded && j.ExcludedFile(path):
		return allow("its file is excluded"), true
	case j.Unseen != "":
		return refuse(j.Unseen), true
	case !IsDeviceFile(path) && j.Path == j.OldPath && sameJSON(j.Old, j.New):
		return allow(onlySpacing), true
	case !IsDeviceFile(path):
		return refuse(notDeviceFile), true
	case inReport || j.Path == "" || j.onlyComments():
		return ruling{}, false
	}
	return refuse(cmp.Or(j.fileGaps[j.Path], "the report does not have it; was it there when the tests ran?")), true
}

// onlyComments holds for a file that is empty to Batfish, and was so before.
func (j *judge) onlyComments() bool {
	return j.Whole && !hasStatements(j.Old) && !hasStatements(j.New)
}

func sameJSON(old, now []string) bool {
	a, oldErr := compactJSON(old)
	b, nowErr := compactJSON(now)
	return oldErr == nil && nowErr == nil && bytes.Equal(a, b)
}

func compactJSON(lines []string) ([]byte, error) {
	var compact bytes.Buffer
	err := json.Compact(&compact, []byte(strings.Join(lines, "\n")))
	return compact.Bytes(), err
}
