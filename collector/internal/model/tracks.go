package model

import (
	"cmp"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

func (d *Device) buildTracks() {
	d.Tracks = map[string]*ifg.Track{}
	for _, model := range d.Node.Tracks() {
		d.Tracks[model.Name] = d.track(model)
	}
}

func (d *Device) track(model question.Track) *ifg.Track {
	t := &ifg.Track{
		Name:      model.Name,
		VRF:       cmp.Or(d.VRFs[model.VRF], d.VRFs[ifg.DefaultVRF]),
		Config:    d.Elements[locate.TrackKey(model.Written)],
		Interface: d.Interfaces[model.Interface],
		Prefix:    model.Prefix,
		RIB:       model.RIB,
		Protocols: model.Protocols,
		Source:    model.Source,
		Target:    model.Target,
	}
	// A track that watches nothing succeeds, and one that watches a missing interface must not.
	missingInterface := model.Interface != "" && t.Interface == nil
	t.Negate = model.Negate || missingInterface
	for _, part := range model.Parts {
		t.Parts = append(t.Parts, d.track(part))
	}
	return t
}
