package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
)

func selectionFlags(flags *pflag.FlagSet) {
	flags.StringSlice("device", nil, "only the devices that fit these patterns, such as edge-*")
	flags.StringSlice("type", nil, "only these element types")
	strictFlag(flags)
}

// selection returns a test for the elements that --device and --type select.
func (s *settings) selection() (func(*ifg.Element) bool, error) {
	types := tidy(s.Type)
	for _, name := range types {
		if err := pipeline.CheckType(name); err != nil {
			return nil, err
		}
	}
	if s.Limit < 0 {
		return nil, errors.New("limit must not be negative")
	}
	fits := pipeline.Glob(tidy(s.Device))
	return func(e *ifg.Element) bool {
		deviceSelected := len(s.Device) == 0 || fits(e.Node)
		typeSelected := len(types) == 0 || slices.Contains(types, string(e.Kind))
		return deviceSelected && typeSelected
	}, nil
}

// checkSelection warns of each device and type that selects nothing.
func (s *settings) checkSelection(cmd *cobra.Command, elements []*ifg.Element, wanted func(*ifg.Element) bool) {
	for _, pattern := range tidy(s.Device) {
		fits := pipeline.Glob([]string{pattern})
		if !slices.ContainsFunc(elements, func(e *ifg.Element) bool { return fits(e.Node) }) {
			s.warn(cmd, fmt.Sprintf("device has %q, which matches nothing", pattern))
		}
	}
	for _, name := range tidy(s.Type) {
		if !slices.ContainsFunc(elements, func(e *ifg.Element) bool { return string(e.Kind) == name }) {
			s.warn(cmd, fmt.Sprintf("type has %q, which matches nothing", name))
		}
	}
	if len(s.Device) > 0 && len(s.Type) > 0 && !slices.ContainsFunc(elements, wanted) {
		s.warn(cmd, "none of the selected devices has an element of the selected types")
	}
}
