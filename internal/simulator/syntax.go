package simulator

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

// ranges are the numbers or sizes that a syntax allows. None allows all.
type ranges [][2]int64

// parseRanges reads the SMI's notation, such as 0|4..16.
func parseRanges(text string) (rs ranges, err error) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '|' }) {
		first, last, _ := strings.Cut(part, "..")
		low, errLow := strconv.ParseInt(first, 10, 64)
		high, errHigh := strconv.ParseInt(cmp.Or(last, first), 10, 64)
		if errLow != nil || errHigh != nil {
			return nil, fmt.Errorf("%q is not a range", part)
		}
		rs = append(rs, [2]int64{low, high})
	}
	return rs, nil
}

func (rs ranges) allow(n int64) bool {
	return len(rs) == 0 || slices.ContainsFunc(rs, func(r [2]int64) bool { return r[0] <= n && n <= r[1] })
}

// An indexPart is the syntax of one index object.
type indexPart struct {
	kind   string // number, octets, fixed, implied or oid
	limits ranges
}

func parseIndex(text string) (parts []indexPart, err error) {
	for part := range strings.SplitSeq(text, ",") {
		kind, limits, _ := strings.Cut(part, ":")
		p := indexPart{kind: kind}
		if p.limits, err = parseRanges(limits); err != nil {
			return nil, err
		}
		if !slices.Contains([]string{"number", "octets", "fixed", "implied", "oid"}, kind) || kind == "fixed" && len(p.limits) != 1 {
			return nil, fmt.Errorf("%q is not a part of an index", part)
		}
		parts = append(parts, p)
	}
	return parts, nil
}

// cut decodes the part from the front of an index.
func (p indexPart) cut(index Index) (v snmpclient.Value, rest Index, ok bool) {
	size := int64(index.Len())
	switch p.kind {
	case "implied":
	case "fixed":
		size = p.limits[0][0]
	default:
		if size == 0 {
			return v, "", false
		}
		size = int64(index.Arc(0))
		_, index = index.Split(1)
	}
	if p.kind == "number" {
		return snmpclient.Value{Number: uint64(size)}, index, p.limits.allow(size)
	}
	if size > int64(index.Len()) || !p.limits.allow(size) {
		return v, "", false
	}
	head, rest := index.Split(int(size))
	if p.kind == "oid" {
		return snmpclient.Value{Octets: string(head)}, rest, true
	}
	octets := make([]byte, size)
	for i := range octets {
		if head.Arc(i) > math.MaxUint8 {
			return v, "", false
		}
		octets[i] = byte(head.Arc(i))
	}
	return snmpclient.Value{Octets: string(octets)}, rest, true
}

// keys decodes the front of an index into untyped values, one for each part.
func (t *table) keys(index Index) (keys []snmpclient.Value, rest Index, ok bool) {
	keys = make([]snmpclient.Value, len(t.index))
	for i, part := range t.index {
		if keys[i], index, ok = part.cut(index); !ok {
			return keys, "", false
		}
	}
	return keys, index, true
}
