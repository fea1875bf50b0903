package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

// writeCobertura makes each file a class, named by its path since Jenkins wants unique names.
func (m measure) writeCobertura(w io.Writer, r *Report) error {
	files := make([]hits, len(r.Files))
	hit, lines := 0, 0
	for i := range r.Files {
		files[i] = m(&r.Files[i])
		hit += len(files[i].hit)
		lines += len(files[i].lines)
	}
	out := &printer{w: w}
	out.printf("%s", xml.Header)
	out.printf(`<coverage %s lines-covered="%d" lines-valid="%d"`, rates(hit, lines), hit, lines)
	out.printf(` branches-covered="0" branches-valid="0" complexity="0" version="bfcov" timestamp="0">` + "\n")
	out.printf("<sources><source>.</source></sources>\n")
	out.printf(`<packages><package name="network" %s complexity="0"><classes>`+"\n", rates(hit, lines))
	for i, h := range files {
		if len(h.lines) == 0 {
			continue
		}
		path := r.Files[i].Path
		out.printf(`<class name="%s" filename="%s" %s complexity="0"><methods/><lines>`+"\n",
			xmlText(path), xmlText(r.RepositoryPath(path)), rates(len(h.hit), len(h.lines)))
		for _, line := range h.lines {
			out.printf(`<line number="%d" hits="%d"/>`+"\n", line, h.hit[line])
		}
		out.printf("</lines></class>\n")
	}
	out.printf("</classes></package></packages>\n</coverage>\n")
	return out.err
}

// rates returns the attributes that give the share of lines hit. There are no branches.
func rates(hit, lines int) string {
	return fmt.Sprintf(`line-rate="%.4f" branch-rate="0"`, float64(hit)/float64(max(lines, 1)))
}

func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
	return escaped.String()
}
