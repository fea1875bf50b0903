package lexicon

import "testing"

func TestOnlyTheSafeTablesOfJSONAreUnderstood(t *testing.T) {
	check(t,
		`{"PORT": {"Ethernet0": {"mtu": 9100, "lanes": ["1", "2"]}}}`,
		"\n{\n\n  \"PORT\": {\"Tulip\": \"Rose\"}}",
		`{"TACPLUS": {<secret>"global": 1}}`,
		`{"TACPLUS" : [ <secret>1, 2 ]}`,
		`{"TACPLUS": {}, "PORT": {"Tulip": 1}}`,
		`{"PORT": {"TACPLUS": 1}}`,
		`{"PORT": "Tulip", "VLAN": 1}`,
		`{"PORT": {"alias": <secret>"Tulip`,
		`{"PORT": {"alias": "\"}", "Tulip": 1}}`,
		`{
  "TACPLUS": {
    <secret>"global": {
      <secret>"PORT": [
      ]
    },
    <secret>"PORT": 1
  },
  "PORT": {"Tulip": 1}
}`,
	)
}

func TestAFieldOfASafeTableMayStillBeASecret(t *testing.T) {
	check(t,
		`{"PORT": {"auth_password": <secret>"Tulip"}}`,
		`{"PORT": {"md5": <secret>1}}`,
		`{"PORT": {"ro_community": <secret>"Tulip"}}`,
		`{"PORT": {"PASSWORD": "Tulip"}}`,
		`{"PORT": {"alias": ["password", "Tulip"]}}`,
		"{\"PORT\": {\"keys\":\n<secret>\"Tulip\",\n\"alias\": \"Rose\"}}",
	)
}

func TestABraceAloneDoesNotMakeJSON(t *testing.T) {
	check(t, "{\nmtu <unknown>Tulip")
}
