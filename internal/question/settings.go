package question

// This file has the questions whose rows show how things are set up.

import (
	"cmp"
	"encoding/json"
	"maps"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// A SettingsTable is a question that takes nodes, and has a row for each thing that they set up.
type SettingsTable struct {
	// Name is Pybatfish's.
	Name  string
	Query batfish.Query
	// Keys are the columns that tell the rows apart.
	Keys []string
}

func settingsTable(name, class string, keys ...string) SettingsTable {
	return SettingsTable{name, batfish.Query{Class: "question." + class}, keys}
}

// SettingsTables lists those that show a line of configuration in a cell.
var SettingsTables = []SettingsTable{
	settingsTable("nodeProperties", "nodeproperties.NodePropertiesQuestion", "Node"),
	settingsTable("interfaceProperties", "interfaceproperties.InterfacePropertiesQuestion", "Interface"),
	settingsTable("hsrpProperties", "hsrpproperties.HsrpPropertiesQuestion", "Interface", "Group_Id"),
	settingsTable("vrrpProperties", "vrrpproperties.VrrpPropertiesQuestion", "Interface", "Group_Id"),
	settingsTable("bgpProcessConfiguration", "bgpproperties.BgpProcessConfigurationQuestion", "Node", "VRF"),
	settingsTable("bgpPeerConfiguration", "bgpproperties.BgpPeerConfigurationQuestion",
		"Node", "VRF", "Remote_IP", "Local_Interface"),
	settingsTable("ospfProcessConfiguration", "ospfprocess.OspfProcessConfigurationQuestion",
		"Node", "VRF", "Process_ID"),
	settingsTable("ospfInterfaceConfiguration", "ospfinterface.OspfInterfaceConfigurationQuestion",
		"Interface", "Process_ID"),
}

// Cells returns each cell that is not empty by its column, in the types of encoding/json.
func (r Row) Cells() map[string]any {
	cells := map[string]any{}
	for column, cell := range r.json.ForEach {
		if cell.Type != gjson.Null && cell.Raw != `""` && (!cell.IsArray() || len(cell.Array()) > 0) {
			cells[column.Str] = cell.Value()
		}
	}
	return cells
}

// Cell returns a cell in the types of encoding/json, empty or not.
func (r Row) Cell(column string) any { return r.json.Get(column).Value() }

// Label returns a short name for what a key column holds.
func (r Row) Label(column string) string {
	cell := r.json.Get(column)
	switch {
	case cell.Get("interface").Exists():
		return cell.Get("hostname").Str + "[" + cell.Get("interface").Str + "]"
	case cell.IsObject():
		return cmp.Or(cell.Get("name").String(), cell.Get("value").String())
	}
	return cell.String()
}

// Stored returns a query as it would be listed if a test had asked it under some name.
func Stored(query batfish.Query, name string) (batfish.Question, error) {
	members := map[string]any{"class": query.Class}
	maps.Copy(members, query.Params)
	definition, err := json.Marshal(members)
	return batfish.Question{Name: name, Definition: definition}, err
}
