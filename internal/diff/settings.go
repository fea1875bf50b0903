package diff

// This file notices a change to the exclusions in a settings file.

import (
	"path"
	"slices"
	"strings"
)

// isSettings takes the settings file that is in use, which may be "".
func (c *Checkout) isSettings(file, settings string) bool {
	name := path.Base(file)
	return name == "bfcov.yaml" || name == "bfcov.yml" || settings != "" && file == c.given(settings)
}

func sameExclusions(old, now []string) bool {
	return slices.Equal(exclusionLines(old), exclusionLines(now))
}

// exclusionLines returns the part of a settings file that may be about exclusions.
func exclusionLines(lines []string) (found []string) {
	inside := false
	for _, line := range lines {
		text := strings.TrimSpace(line)
		if text == "" || text[0] == '#' {
			continue
		}
		continues := line[0] == ' ' || line[0] == '\t' || line[0] == '-'
		inside = inside && continues || strings.Contains(strings.ToLower(line), "exclude")
		if inside {
			found = append(found, text)
		}
	}
	return found
}
