package scratch

import (
	"reflect"
	"slices"
	"testing"

	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

const keepManagement = "ignoremanagementinterfaces=false"

func TestReadReturnsEveryFile(t *testing.T) {
	loaded := playback.Start(t).Load("vendors")
	original, err := Read(t.Context(), loaded.Snapshot)
	scenario.Must(t, err)
	if !reflect.DeepEqual(original.Files, Files(loaded.Files)) {
		t.Errorf("got %q", original.Files)
	}
}

func TestReadFailsWithAnyOfItsRequests(t *testing.T) {
	server := playback.Start(t)
	loaded := server.Load("management")
	for _, request := range []string{"/input/list$", "/input$", "/referencelibrary$"} {
		server.Inject(playback.Refuse(request))
		if _, err := Read(t.Context(), loaded.Snapshot); err == nil {
			t.Errorf("there is no error without %s", request)
		}
	}
}

func TestACopyIsLoadedWithTheOriginalsExtraArgs(t *testing.T) {
	loaded := playback.Start(t).Load("management", keepManagement)
	original, err := Read(t.Context(), loaded.Snapshot)
	scenario.Must(t, err)
	copied, remove, err := original.Load(t.Context(), loaded.Client, original.Files)
	scenario.Must(t, err)
	defer remove()
	if !load(t, copied).Device("r1").VRFs["default"].Interfaces[0].Active {
		t.Error("the copy's management interface is down")
	}
}

func TestCheck(t *testing.T) {
	const differs = "an unchanged copy of snapshot test-management/current differs from it on r1; it was probably " +
		"loaded with extra_args, which Batfish has forgotten since it restarted, so load it again"
	noCopies := playback.Refuse("POST /v2/networks$")
	for name, c := range map[string]struct {
		extraArgs []string
		restarted bool
		fault     playback.Fault
		want      string
	}{
		"known extra_args need no copy": {extraArgs: []string{keepManagement}, fault: noCopies},
		"nothing was forgotten":         {restarted: true},
		"extra_args were forgotten":     {extraArgs: []string{keepManagement}, restarted: true, want: differs},
		"there is no model":             {restarted: true, fault: playback.FailAnswers("VIModel"), want: "no luck"},
	} {
		t.Run(name, func(t *testing.T) {
			server := playback.Start(t)
			loaded := server.Load("management", c.extraArgs...)
			if c.restarted {
				server.Restart()
			}
			original, err := Read(t.Context(), loaded.Snapshot)
			scenario.Must(t, err)
			server.Inject(c.fault)
			got := ""
			if err := original.Check(t.Context(), loaded.Client); err != nil {
				got = err.Error()
			}
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if left := server.Contents(); !slices.Equal(left, []string{"test-management"}) {
				t.Errorf("Batfish is left with %v", left)
			}
		})
	}
}
