package secrets

import (
	"regexp"
	"strings"
	"testing"
)

// checkMasks takes texts in which each part that must be masked stands between « and ».
func checkMasks(t *testing.T, mask func(string) string, texts ...string) {
	t.Helper()
	secret := regexp.MustCompile("«(.*?)»")
	for _, text := range texts {
		want := secret.ReplaceAllString(text, Mask)
		if got := mask(secret.ReplaceAllString(text, "$1")); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestShapes(t *testing.T) {
	checkMasks(t, Shapes,
		"costs $5, or ask ops@host = why?",
		`«$1$salt$hash»; "«$sha512$hash»" «$2b$hash» «$M$hash»`,
		"key «-AQ==cipher» follows",
		"https://«ops:tulip»@host/path",
		"https://host/path?«tulip» follows",
		"ops:«tulip»@host",
	)
}

func TestAMentionAnnouncesASecretOnlyByWhatFollows(t *testing.T) {
	checkMasks(t, Text,
		"",
		"Key West",
		"key ",
		"monkey: west",
		"key: «west»",
		`"token"=«west»`,
		"pin was «west»",
		"key «W3st»",
		"key «a b W3st»",
		"key a b c W3st",
		"key customer, token: «west»",
		"key token: «west»",
		"key that is west",
		"pin «1234 opens»",
		"pin 123 opens",
		"password «west»",
		"password server room",
		"password «a b c W3st»",
		"password «for it is west»",
		"password «a"+strings.Repeat(" ", 195)+"W3st»",
		"password a"+strings.Repeat(" ", 196)+"W3st",
		"«west is the console password.»",
		"so «west is our psk»",
	)
}

func TestAnotherProgramsMessage(t *testing.T) {
	const message = "cannot log in at https://ops:s3cr@host/\nassert key == 'k3y!x'\nFound no active locations\n"
	const want = "cannot log in at https://<masked>@host/\nassert key == <masked>\nFound no active locations\n"
	if got := Text(message); got != want {
		t.Errorf("got %q", got)
	}
}
