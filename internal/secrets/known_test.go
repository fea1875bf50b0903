package secrets

import "testing"

func TestKnownSecretsAreScrubbedFromOtherText(t *testing.T) {
	var known Known
	known.Learn([]string{"hostname edge", "snmp-server community tulip RO", "tacacs-server key 7 0822455D0A16 timeout five", "enable password edge"})
	for text, want := range map[string]string{
		"test_snmp.py::test_community[tulip-edge]": "test_snmp.py::test_community[<masked>-edge]",
		`Key == "0822455D0A16"`:                    `Key == "<masked>"`,
		"tulips at five":                           "tulips at five",
	} {
		if got := known.Scrub(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnotherProgramsMessage(t *testing.T) {
	const message = "cannot log in at https://ops:s3cr@host/\nassert key == 'k3y!x'\nFound no active locations\n"
	const want = "cannot log in at https://<masked>@host/\nassert key == <masked>\nFound no active locations\n"
	if got := Text(message); got != want {
		t.Errorf("got %q", got)
	}
}
