package question

import "github.com/tidwall/gjson"

// An IGPProcess is an OSPF, IS-IS, EIGRP or RIP process. EIGRP's ID is its AS number.
type IGPProcess struct {
	ID, ExportPolicy string
	// Defaults and Areas are OSPF's.
	Defaults []GeneratedRoute
	Areas    []Area
	// Attached is set for an IS-IS router that gives level 1 a default route.
	Attached bool
}

func soleIGPProcessOf(process gjson.Result) IGPProcess { return igpProcessOf("", process) }

func igpProcessOf(id string, process gjson.Result) IGPProcess {
	members := process.Map()
	bothLevels := members["level1"].IsObject() && members["level2"].IsObject()
	return IGPProcess{
		ID:           id,
		ExportPolicy: members["exportPolicy"].Str,
		Defaults:     listOf(members["generatedRoutes"], generatedRouteOf),
		Areas:        membersOf(members["areas"], areaOf),
		Attached:     bothLevels && !members["overload"].Bool(),
	}
}

// An Area is an OSPF area, named by its number.
type Area struct {
	Name string
	// Summaries holds the prefixes of its ranges.
	Summaries, Interfaces []string
	Stub, NoSummaries     bool
}

func areaOf(name string, area gjson.Result) Area {
	return Area{
		Name:        name,
		Summaries:   namesOf(area.Get("summaries")),
		Interfaces:  stringsOf(area.Get("interfaces")),
		Stub:        area.Get("stubType").Str != "NONE",
		NoSummaries: area.Get("stub.suppressType3").Bool() || area.Get("nssa.suppressType3").Bool(),
	}
}

// An IGPInterface is an interface's settings in one IGP.
type IGPInterface struct {
	// Process is set for EIGRP.
	Process                    string
	Cost                       int64
	ImportPolicy, ExportPolicy string
	// HostRoutes is set if OSPF advertises its addresses and not its subnets.
	HostRoutes bool
}

// unknownCost is the cost of an interface whose protocol does not add costs up.
const unknownCost = -1

func ospfInterfaceOf(iface map[string]gjson.Result) *IGPInterface {
	settings := iface["ospfSettings"]
	if !settings.Get("enabled").Bool() {
		return nil
	}
	networkType := settings.Get("networkType").Str
	plainLoopback := iface["type"].Str == "LOOPBACK" && networkType != "POINT_TO_POINT"
	return &IGPInterface{
		Cost:         settings.Get("cost").Int(),
		ImportPolicy: settings.Get("inboundDistributeListPolicy").Str,
		HostRoutes:   plainLoopback || networkType == "POINT_TO_MULTIPOINT",
	}
}

func isisInterfaceOf(settings gjson.Result) *IGPInterface {
	const defaultCost = 10
	level := settings.Get("level2")
	if !level.IsObject() {
		level = settings.Get("level1")
	}
	switch cost := level.Get("cost"); {
	case !level.IsObject():
		return nil
	case level.Get("mode").Str == "passive":
		return &IGPInterface{Cost: 0}
	case cost.Type == gjson.Number:
		return &IGPInterface{Cost: cost.Int()}
	}
	return &IGPInterface{Cost: defaultCost}
}

func eigrpInterfaceOf(settings gjson.Result) *IGPInterface {
	if !settings.Get("enabled").Bool() {
		return nil
	}
	return &IGPInterface{
		Process:      settings.Get("asn").String(),
		Cost:         unknownCost,
		ImportPolicy: settings.Get("importPolicy").Str,
		ExportPolicy: settings.Get("exportPolicy").Str,
	}
}
