package report

import "io"

func (m measure) writeLCOV(w io.Writer, r *Report) error {
	out := &printer{w: w}
	for i := range r.Files {
		h := m(&r.Files[i])
		if len(h.lines) == 0 { // genhtml rejects a record with no lines
			continue
		}
		out.printf("TN:\nSF:%s\n", Printable(r.RepositoryPath(r.Files[i].Path)))
		for _, line := range h.lines {
			out.printf("DA:%d,%d\n", line, h.hit[line])
		}
		out.printf("LF:%d\nLH:%d\nend_of_record\n", len(h.lines), len(h.hit))
	}
	return out.err
}
