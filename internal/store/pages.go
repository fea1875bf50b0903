package store

// bbolt follows the offsets in its pages through a memory map, without looking at them, and its own
// check does so in a goroutine where a fault ends the process. This file makes sure of them first.

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	bolt "go.etcd.io/bbolt"
)

// The layout of version 2 of bbolt's file, which is in the machine's byte order.
const (
	pageHeaderSize   = 16 // id, kind, count, overflow
	pageIDSize       = 8
	elementSize      = 16
	bucketHeaderSize = 16 // root page, sequence
	freelistOffset   = pageHeaderSize + 32
	metaPages        = 2

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketEntry  = 0x01
	// longFreelist, as a count, says that the real one stands first in the list.
	longFreelist = 0xffff
)

var order = binary.NativeEndian

// A page is its bytes, with those of its overflow pages.
type page []byte

func (p page) id() uint64       { return order.Uint64(p) }
func (p page) kind() uint16     { return order.Uint16(p[8:]) }
func (p page) count() uint64    { return uint64(order.Uint16(p[10:])) }
func (p page) overflow() uint64 { return uint64(order.Uint32(p[12:])) }

type pageWalk struct {
	file *os.File
	size uint64
	// seen has an entry for each page of the file. It keeps a damaged tree from being endless.
	seen []bool
}

// checkPages fails if an offset that a transaction can reach leads out of its page or out of the file.
func checkPages(tx *bolt.Tx, file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.Size() < tx.Size() {
		return errors.New("it is cut short")
	}
	size := int64(tx.DB().Info().PageSize)
	w := pageWalk{file: file, size: uint64(size), seen: make([]bool, tx.Size()/size)}

	var freelist [pageIDSize]byte
	meta := int64(tx.ID()%metaPages) * size
	if _, err := file.ReadAt(freelist[:], meta+freelistOffset); err != nil {
		return err
	}
	if err := w.freelist(order.Uint64(freelist[:])); err != nil {
		return err
	}
	return w.tree(uint64(tx.Cursor().Bucket().Root()))
}

// claim marks a page as used for one purpose.
func (w pageWalk) claim(id uint64) error {
	if id < metaPages || id >= uint64(len(w.seen)) || w.seen[id] {
		return fmt.Errorf("page %d is out of range or used twice", id)
	}
	w.seen[id] = true
	return nil
}

func (w pageWalk) read(id uint64) (page, error) {
	if err := w.claim(id); err != nil {
		return nil, err
	}
	p := make(page, w.size)
	if _, err := w.file.ReadAt(p, int64(id*w.size)); err != nil {
		return nil, err
	}
	if p.id() != id {
		return nil, fmt.Errorf("page %d calls itself %d", id, p.id())
	}
	for more := range p.overflow() {
		if err := w.claim(id + 1 + more); err != nil {
			return nil, err
		}
	}
	p = append(p, make([]byte, p.overflow()*w.size)...)
	_, err := w.file.ReadAt(p[w.size:], int64((id+1)*w.size))
	return p, err
}

func (w pageWalk) freelist(id uint64) error {
	p, err := w.read(id)
	if err != nil {
		return err
	}
	count := p.count()
	ids := p[pageHeaderSize:]
	if count == longFreelist {
		count = order.Uint64(ids)
		ids = ids[pageIDSize:]
	}
	if p.kind() != freelistPage || count > uint64(len(ids)/pageIDSize) {
		return errors.New("its list of free pages is not one")
	}
	for i := range count {
		if err := w.claim(order.Uint64(ids[pageIDSize*i:])); err != nil {
			return err
		}
	}
	return nil
}

func (w pageWalk) tree(id uint64) error {
	p, err := w.read(id)
	if err != nil {
		return err
	}
	return w.node(p)
}

var errOutOfPage = errors.New("an entry lies outside its page")

func (w pageWalk) node(p page) error {
	if len(p) < pageHeaderSize || pageHeaderSize+p.count()*elementSize > uint64(len(p)) {
		return errOutOfPage
	}
	var visit func(element []byte) error
	switch {
	case p.kind() == branchPage && p.count() > 0:
		visit = w.branchElement
	case p.kind() == leafPage:
		visit = w.leafElement
	default:
		return fmt.Errorf("page %d is of the wrong kind", p.id())
	}
	for i := range p.count() {
		if err := visit(p[pageHeaderSize+i*elementSize:]); err != nil {
			return err
		}
	}
	return nil
}

// field reads one of an element's 32-bit fields. Its offsets count from its own start.
func field(element []byte, index int) uint64 { return uint64(order.Uint32(element[4*index:])) }

func (w pageWalk) branchElement(element []byte) error {
	keyEnd := field(element, 0) + field(element, 1)
	if keyEnd > uint64(len(element)) {
		return errOutOfPage
	}
	return w.tree(order.Uint64(element[8:]))
}

func (w pageWalk) leafElement(element []byte) error {
	flags := field(element, 0)
	start := field(element, 1) + field(element, 2)
	end := start + field(element, 3)
	if end > uint64(len(element)) || flags > bucketEntry {
		return errOutOfPage
	}
	if flags != bucketEntry {
		return nil
	}
	bucket := element[start:end]
	if len(bucket) < bucketHeaderSize {
		return errOutOfPage
	}
	if root := order.Uint64(bucket); root != 0 {
		return w.tree(root)
	}
	return w.node(bucket[bucketHeaderSize:]) // a small bucket holds its page itself
}
