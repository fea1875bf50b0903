package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// writeCobertura makes each file a class, named by its path since Jenkins wants unique names.
func writeCobertura(w io.Writer, r *Report) error {
	out := &printer{w: w}
	total := r.Summary
	out.printf("%s", xml.Header)
	out.printf(`<coverage %s lines-covered="%d" lines-valid="%d"`, rates(total), total.Covered(), total.Considered)
	out.printf(` branches-covered="0" branches-valid="0" complexity="0" version="bfcov" timestamp="0">` + "\n")
	out.printf("<sources><source>.</source></sources>\n")
	out.printf(`<packages><package name="network" %s complexity="0"><classes>`+"\n", rates(total))
	for i := range r.Files {
		file := &r.Files[i]
		labels := file.Labels()
		if len(labels) == 0 {
			continue
		}
		out.printf(`<class name="%s" filename="%s" %s complexity="0"><methods/><lines>`+"\n",
			xmlText(file.Path), xmlText(r.RepositoryPath(file.Path)), rates(file.Counts()))
		for _, line := range slices.Sorted(maps.Keys(labels)) {
			out.printf(`<line number="%d" hits="%d"/>`+"\n", line, hits(labels[line]))
		}
		out.printf("</lines></class>\n")
	}
	out.printf("</classes></package></packages>\n</coverage>\n")
	return out.err
}

// rates returns the attributes that give the share of lines covered. There are no branches.
func rates(c Counts) string {
	share := float64(c.Covered()) / float64(max(c.Considered, 1))
	return fmt.Sprintf(`line-rate="%.4f" branch-rate="0"`, share)
}

func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
	return escaped.String()
}
