package pipeline_test

import (
	"encoding/json"
	"strings"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/scenario"
)

func TestSecretsShowOnlyOnRequest(t *testing.T) {
	suite := suiteOf(t, `{"tests": [
		{"name": "test[s3cr-public]", "questions": ["gone"], "tested": [{"node": "s3cr-session", "lines": "1"}]}]}`)
	exclude := pipeline.Exclusions{Names: []string{"s3cr"}}
	for show, secret := range map[bool]string{false: "<masked>", true: "s3cr-public"} {
		result := run(t, "lists", pipeline.Options{Suite: suite, Exclude: exclude, ShowSecrets: show})
		whole := result.Report()
		source := whole.Details.Sources["configs/giver.cfg"]
		if !strings.HasPrefix(source[3], "snmp-server community "+secret) {
			t.Errorf("with ShowSecrets %v the source has %q", show, source[3])
		}
		for name, part := range map[string]any{
			"tests": whole.Tests, "questions": whole.Questions, "gaps": whole.Gaps, "warnings": whole.Warnings,
			"details": whole.Details, "a known secret": result.Mask("s3cr"),
			"what looks like one": result.Mask("$1$s3crets$0123456789abcdefghijkl"),
		} {
			text, err := json.Marshal(part)
			scenario.Must(t, err)
			equal(t, "a secret shows in "+name, strings.Contains(string(text), "s3cr"), show)
		}
	}
}
