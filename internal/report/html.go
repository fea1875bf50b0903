package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"io"
)

var (
	//go:embed html/style.css
	style string
	//go:embed html/widgets.js
	widgetsScript string
	//go:embed html/model.js
	modelScript string
	//go:embed html/charts.js
	chartsScript string
	//go:embed html/checked.js
	checkedScript string
	//go:embed html/source.js
	sourceScript string
	//go:embed html/pages.js
	pagesScript string
)

const dataOpening = `<script id="data" type="application/json">`

// pageData is what a page carries. The scripts draw it as text nodes, never as markup.
type pageData struct {
	Coverage *Document `json:"coverage"`
	Details  *Details  `json:"details"`
}

// writeHTML writes one file that needs nothing else, and that its own policy keeps off the network.
func writeHTML(w io.Writer, r *Report) error {
	script := `"use strict";` + "\n" +
		widgetsScript + modelScript + chartsScript + checkedScript + sourceScript + pagesScript
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	policy := "default-src 'none'; img-src data:; script-src " + digest(script) + "; style-src " + digest(style)
	// Marshal escapes < and >, so no text can end the script element.
	data, err := json.Marshal(pageData{r.Document, r.Details})
	if err != nil {
		return err
	}
	out := &printer{w: w}
	out.printf(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="%s">
<title>Configuration coverage</title>
<link rel="icon" href="data:,">
<style>%s</style>
<body>
<noscript>This report needs JavaScript.</noscript>
%s%s</script>
<script>%s</script>
`, policy, style, dataOpening, data, script)
	return out.err
}

// detailsOf reads the details back from a page, if the page is of the given document.
func detailsOf(page []byte, doc *Document) *Details {
	_, rest, _ := bytes.Cut(page, []byte(dataOpening))
	raw, _, _ := bytes.Cut(rest, []byte("</script>"))
	var data pageData
	if json.Unmarshal(raw, &data) != nil || data.Coverage == nil {
		return nil
	}
	if data.Coverage.Summary.labels() != doc.Summary.labels() || differing(data.Coverage, doc) != nil {
		return nil
	}
	return data.Details
}
