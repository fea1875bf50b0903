package diff

import (
	"strings"
	"testing"
)

func TestExclusionLinesAreTheSettingAndWhatGoesOnWithIt(t *testing.T) {
	const settings = "formats:\n  - json\n" +
		"EXCLUDE-names:\n  - a\n\n# exclude b\n\t- b\n- c\n" +
		"out: x\n  - y\nexclude-types: z"
	same(t, exclusionLines(strings.Split(settings, "\n")), "EXCLUDE-names:", "- a", "- b", "- c", "exclude-types: z")
}
