package asked

// This file covers a question about routes that came back empty, which tests that they are absent.

import (
	"context"
	"maps"
	"slices"
	"strings"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

func absentRoutes(ctx context.Context, r *reading) error {
	sought, err := r.asked.SoughtRoutes()
	if err != nil {
		r.gap("bfcov cannot tell which routes it found absent: %v", err)
		return nil
	}
	if sought == nil {
		return nil
	}
	r.Covers = CoversSpace
	devices, err := r.selectedDevices(ctx)
	if err != nil {
		return r.orGap(err, "bfcov cannot tell which nodes it is about")
	}
	absence := &ifg.Absence{RIB: r.asked.RIB(), Prefix: sought.Prefix, Match: sought.Match, Family: sought.Family}
	for _, d := range devices {
		for _, vrf := range d.OrderedVRFs {
			if sought.InVRF(vrf.Name) {
				absence.VRFs = append(absence.VRFs, vrf)
			}
		}
	}
	if len(absence.VRFs) > 0 {
		r.add(absence)
	}
	return nil
}

// selectedDevices returns those that the question names. Batfish is asked unless that is plain.
func (r *reading) selectedDevices(ctx context.Context) (devices []*model.Device, err error) {
	specifier := strings.ToLower(r.asked.NodeSpecifier())
	var names []string
	switch {
	case r.asked.OnAllNodes():
		names = slices.Collect(maps.Keys(r.Model.Devices))
	case r.Model.Devices[specifier] != nil:
		names = []string{specifier}
	default:
		err = r.ask(ctx, "nodes", r.asked.SelectedNodes(), func(row question.Row) error {
			names = append(names, row.Node())
			return nil
		})
	}
	for _, name := range slices.Sorted(slices.Values(names)) {
		if d := r.Model.Devices[name]; d != nil {
			devices = append(devices, d)
		}
	}
	return devices, err
}
