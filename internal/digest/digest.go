// Package digest stands in for texts that are not worth keeping, within one run.
package digest

import "hash/maphash"

// A Digest is a 128-bit hash, so that two texts with the same one can be taken for equal.
type Digest [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// Of returns the digest of a text.
func Of(text string) Digest {
	return Digest{maphash.String(seeds[0], text), maphash.String(seeds[1], text)}
}

// OfBytes is [Of] without a copy.
func OfBytes(text []byte) Digest {
	return Digest{maphash.Bytes(seeds[0], text), maphash.Bytes(seeds[1], text)}
}
