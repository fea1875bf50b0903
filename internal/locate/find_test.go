package locate

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

var update = flag.Bool("update", false, "rewrite what the files in testdata/find expect")

const arrow = "⇒"

// spellings stands in for a device's model.
var spellings = map[string][]string{
	"Gi0/1":    {"GigabitEthernet0/1"},
	"Gi0/2":    {"GigabitEthernet0/2"},
	"Lo0":      {"Loopback0"},
	"Et1-2":    {"Ethernet1", "Ethernet2"},
	"lo0.0":    {"lo0.0"},
	"uplink":   {"uplink"},
	"ge-0/0/0": {"ge-0/0/0"},
}

func sourceOf(format, text string) Source {
	return Source{
		Format:     format,
		Lines:      strings.Split(text, "\n"),
		Interfaces: func(name string, _ int) []string { return spellings[name] },
	}
}

func label(it *Item) string {
	return strings.Join(strings.Fields(fmt.Sprint(it.Kind, " ", it.VRF, " ", it.Protocol, " ", it.Name)), " ")
}

func labels(items []*Item) string {
	var all []string
	for _, it := range items {
		all = append(all, label(it))
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), " + ")
}

// annotate puts after each line its owners, or the reason why it has none.
func annotate(lines []string, result *Result) string {
	owners := ByLine(result.Items)
	var out strings.Builder
	for i, line := range lines {
		note := labels(owners[i+1])
		if reason := result.Reasons[i]; reason != Considered {
			note += "(" + string(reason) + ")"
		}
		fmt.Fprintf(&out, "%-55s %s %s\n", line, arrow, note)
	}
	return out.String()
}

// links lists the items that must be named to be in use, or that name others.
func links(result *Result) string {
	var out strings.Builder
	for _, it := range result.Items {
		var notes []string
		if it.List != "" {
			notes = append(notes, "called "+it.List)
		}
		if it.Dead {
			notes = append(notes, "DEAD")
		}
		if len(it.Uses) > 0 {
			notes = append(notes, "uses "+labels(it.Uses))
		}
		if len(it.Names) > 0 {
			notes = append(notes, "names "+labels(it.Names))
		}
		if len(notes) > 0 {
			fmt.Fprintf(&out, "%s: %s\n", label(it), strings.Join(notes, "; "))
		}
	}
	return out.String()
}

func withoutNotes(annotated string) string {
	var lines []string
	for line := range strings.Lines(annotated) {
		text, _, _ := strings.Cut(line, arrow)
		lines = append(lines, strings.TrimRight(text, " \n"))
	}
	return strings.Join(lines, "\n")
}

func sameLines(t *testing.T, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	only := func(in, notIn string) string {
		others := strings.Split(notIn, "\n")
		shared := func(line string) bool { return slices.Contains(others, line) }
		return strings.Join(slices.DeleteFunc(strings.Split(in, "\n"), shared), "\n")
	}
	t.Errorf("got\n%s\nwant\n%s", only(got, want), only(want, got))
}

// Each file has two parts. The first is named after a format and a file, and holds a configuration
// as [annotate] writes it. The second holds its [links].
func TestEachLineGoesToItsItems(t *testing.T) {
	files, err := filepath.Glob("testdata/find/*.txtar")
	if err != nil || len(files) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) { checkFind(t, file) })
	}
}

func checkFind(t *testing.T, file string) {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		t.Fatal(err)
	}
	config, linked := &archive.Files[0], &archive.Files[1]
	format, path, _ := strings.Cut(config.Name, " ")
	source := sourceOf(format, withoutNotes(string(config.Data)))
	source.Path = path
	source.Unrecognized = map[int]bool{}
	for i, line := range source.Lines {
		source.Unrecognized[i+1] = strings.Contains(line, "typo")
	}
	result := Find(source)
	for _, system := range result.Systems {
		result.Items = append(result.Items, system.Items...)
	}
	if *update {
		config.Data = []byte(annotate(source.Lines, result))
		linked.Data = []byte(links(result))
		if err := os.WriteFile(file, txtar.Format(archive), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	sameLines(t, annotate(source.Lines, result), string(config.Data))
	sameLines(t, links(result), string(linked.Data))
}
