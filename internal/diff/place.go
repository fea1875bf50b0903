package diff

// This file finds the file of a snapshot that a name in a patch stands for.

import (
	"path"
	"strings"
)

// A place is where a patch's file stands in a snapshot. root is "" if that is not in the checkout.
type place struct{ root, path string }

// A placer finds the places of a patch's files.
type placer struct {
	*Checkout
	// byTarget holds the snapshots' inputs by their real paths, and byName the report's files by their last part.
	byTarget map[string][]place
	byName   map[string][]string
}

func (c *Checkout) placer() (*placer, error) {
	p := &placer{Checkout: c, byTarget: map[string][]place{}, byName: map[string][]string{}}
	for _, file := range c.report.Files {
		name := path.Base(file.Path)
		p.byName[name] = append(p.byName[name], file.Path)
	}
	for _, s := range c.snapshots {
		inputs, err := c.inputs(s.root)
		if err != nil {
			return nil, err
		}
		for _, file := range inputs {
			target := c.real(path.Join(s.root, file))
			p.byTarget[target] = append(p.byTarget[target], place{s.root, file})
		}
	}
	return p, nil
}

// existing returns the file that a patch's name stands for in the checkout, or "". A patch may be
// made in the current folder or at the top, and a plain diff puts a folder before each name.
func (p *placer) existing(name string) string {
	_, stripped, _ := strings.Cut(name, "/")
	for _, file := range []string{p.given(name), name, p.given(stripped), stripped} {
		if p.isFile(file) {
			return file
		}
	}
	return ""
}

func (p *placer) places(name string) []place {
	if name == "" {
		return nil
	}
	file := p.existing(name)
	if places := p.byTarget[p.real(file)]; file != "" && places != nil {
		return places
	}
	root := ""
	if p.Found() {
		root = p.snapshots[0].root
	}
	if within, ours := p.within(name); ours && isInput(within) {
		return []place{{path.Clean(strings.TrimSuffix(name, within)), within}}
	}
	// What is neither in the snapshot nor elsewhere in the checkout goes by its name.
	if file != "" && p.Found() {
		return nil
	}
	if suffix := inputSuffix(name); suffix != "" {
		return []place{{root, suffix}}
	}
	if namesakes := p.byName[path.Base(name)]; len(namesakes) == 1 {
		return []place{{root, namesakes[0]}}
	}
	return nil
}

func (at place) shown(name string) string {
	if at.root == "" {
		return name
	}
	return path.Join(at.root, at.path)
}
