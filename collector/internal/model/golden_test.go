package model_test

import (
	"flag"
	"fmt"
	"net/netip"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestEachDeviceIsBuiltAsItsGoldenFileSays(t *testing.T) {
	for node, d := range network(t).Devices {
		t.Run(node, func(t *testing.T) {
			file := "testdata/devices/" + node + ".golden"
			got := describe(d)
			if *update {
				scenario.Must(t, os.WriteFile(file, []byte(got), 0o644))
			}
			want, err := os.ReadFile(file)
			scenario.Must(t, err)
			if got != string(want) {
				t.Errorf("%s differs; see how with -update. The device is:\n%s", file, got)
			}
		})
	}
}

// describe prints all that is set in a device, a line for each of its parts, and then its elements.
func describe(d *model.Device) string {
	var out strings.Builder
	printPart(&out, "", "Device", reflect.ValueOf(d.Device))
	for _, e := range d.Considered {
		fmt.Fprintf(&out, "%s %v%s\n", elementName(e), e.Lines, fields(reflect.ValueOf(*e), elementIdentity))
	}
	return out.String()
}

var (
	elementIdentity = []string{"Node", "Kind", "Name", "File", "Lines"}
	// parts holds the fields whose members get lines of their own.
	parts = []string{
		"VRFs", "Interfaces", "Statics", "Generated", "BGP", "IGPs", "Leaks", "Peers", "Aggregates", "Announcements",
		"Defaults", "Summaries", "Tracks", "Parts", "NATRules", "PacketPolicies", "Session",
	}
	// repeated holds the fields that lead to parts which are printed elsewhere.
	repeated = []string{"Device.Elements", "Device.Interfaces"}
)

func printPart(out *strings.Builder, indent, label string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			printPart(out, indent, label, v.Elem())
		}
	case reflect.Slice:
		for i := range v.Len() {
			printPart(out, indent, label, v.Index(i))
		}
	case reflect.Map:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(brief(a), brief(b)) })
		for _, key := range keys {
			printPart(out, indent, label+"["+brief(key)+"]", v.MapIndex(key))
		}
	default:
		printStruct(out, indent, label, v)
	}
}

func printStruct(out *strings.Builder, indent, label string, v reflect.Value) {
	var inner, omitted []string
	for field := range v.Type().Fields() {
		path := v.Type().Name() + "." + field.Name
		inline := path == "Interface.IGPs" || path == "BGPProcess.Tracks"
		if slices.Contains(repeated, path) {
			omitted = append(omitted, field.Name)
		} else if slices.Contains(parts, field.Name) && !inline {
			inner = append(inner, field.Name)
		}
	}
	fmt.Fprintf(out, "%s%s%s\n", indent, label, fields(v, slices.Concat(inner, omitted)))
	for _, name := range inner {
		printPart(out, indent+"  ", name, v.FieldByName(name))
	}
}

// fields prints those of a struct that are set.
func fields(v reflect.Value, omitted []string) string {
	var text string
	for field, value := range v.Fields() {
		empty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
		if !empty && !slices.Contains(omitted, field.Name) {
			text += " " + field.Name + "=" + brief(value)
		}
	}
	return text
}

// brief prints a value, in which other parts of the network appear by name.
func brief(v reflect.Value) string {
	switch value := v.Interface().(type) {
	case *ifg.Element:
		return elementName(value)
	case *ifg.Device, *ifg.VRF, *ifg.Interface:
		return v.Elem().FieldByName("Name").String()
	case *ifg.Peer:
		return value.Address.String()
	case *ifg.IGPProcess:
		return string(value.Family) + value.ID
	case *ifg.IGPInterface:
		return brief(reflect.ValueOf(value.Process))
	case netip.Addr, netip.Prefix:
		return fmt.Sprint(value)
	}
	switch v.Kind() {
	case reflect.Slice:
		var members []string
		for i := range v.Len() {
			members = append(members, brief(v.Index(i)))
		}
		return "[" + strings.Join(members, ", ") + "]"
	case reflect.Struct:
		return "{" + strings.TrimSpace(fields(v, nil)) + "}"
	}
	return fmt.Sprint(v.Interface())
}

func elementName(e *ifg.Element) string {
	if e.File == "" {
		return fmt.Sprintf("missing %s %s", e.Kind, e.Name)
	}
	return fmt.Sprintf("%s %s", e.Kind, e.Name)
}
