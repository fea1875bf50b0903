// Package ranges reads lists of numbers such as "10,20-29".
package ranges

import (
	"strconv"
	"strings"
)

// A List is numbers and ranges of them, separated by commas.
type List string

// Has reports whether a number is in the list. A part that is no range holds nothing.
func (l List) Has(number int) bool {
	for part := range strings.SplitSeq(string(l), ",") {
		first, last, ok := Bounds(part)
		if ok && first <= number && number <= last {
			return true
		}
	}
	return false
}

// Bounds reads "N" or "N-M".
func Bounds(text string) (first, last int, ok bool) {
	low, high, ranged := strings.Cut(text, "-")
	if !ranged {
		high = low
	}
	first, errFirst := strconv.Atoi(low)
	last, errLast := strconv.Atoi(high)
	return first, last, errFirst == nil && errLast == nil
}
