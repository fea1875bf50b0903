package diff

// This file notices a report that is not of the files as they are.

import (
	"fmt"
	"path"
)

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
	known := pathsOf(changed)
	for _, file := range c.report.Files {
		known[file.Path] = true
	}
	for _, gap := range c.report.Gaps {
		known[gap.Subject] = true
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
			if IsDeviceFile(file) && !known[file] && c.mayBeDevice(path.Join(s.root, file)) {
				warnings = append(warnings, fmt.Sprintf("the report does not have %s", path.Join(s.root, file)))
			}
		}
	}
	return warnings, nil
}

func (c *Checkout) mayBeDevice(file string) bool {
	lines, err := c.read(file)
	return err != nil || hasStatements(lines)
}
