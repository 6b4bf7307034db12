package web

import (
	"fmt"
	"unicode/utf8"
)

// The measures of a drawing, in pixels.
const (
	fullWidth              = 1130 // what the page has room for
	cardWidth, cardHeight  = 190, 62
	leafHeight, leafGap    = 24, 4
	forkGap, edgeLength    = 20, 72
	characterWidth         = 7.3 // of the monospaced font
	leafPadding            = 34  // for the dot and the margins
	branchLeft, leavesLeft = cardWidth + edgeLength, 2 * (cardWidth + edgeLength)

	// fanLimit is the most destinations that each get a line of their own. Beyond
	// it, those of a branch are packed into a block.
	fanLimit = 12
	// riderLimit is the most lines below the root; the table has every PMSI.
	riderLimit = 5
)

// A drawing is a P2MP tunnel laid out from left to right: this router, its
// branches, their destinations.
type drawing struct {
	Width, Height int
	Root          box
	Riders        []riderChip
	Branches      []branchCard
	Blocks        []box
	Leaves        []leafChip
	Edges         []edge
}

type box struct{ X, Y, W, H int }

type branchCard struct {
	box
	fork
}

type leafChip struct {
	box
	destination
	Note string // its status, unless it is up and among many
}

// A riderChip names a PMSI, below the root.
type riderChip struct {
	box
	Name, Note string
}

type edge struct{ Path, Class string }

func (b box) middle() int { return b.Y + b.H/2 }

// connect joins the right of one box to the left of another, at the height y.
func (d *drawing) connect(from, to box, y int, class string) {
	x, half := from.X+from.W, edgeLength/2
	path := fmt.Sprintf("M%d %dC%d %[2]d %[3]d %d %d %[4]d", x, from.middle(), x+half, y, to.X)
	if y-from.middle() > 2*edgeLength {
		// Long curves would smear side by side, so they share a trunk.
		path = fmt.Sprintf("M%d %dq%d 0 %[3]d %[3]dV%dq0 %[3]d %[3]d %[3]d", x, from.middle(), half, y-half)
	}
	d.Edges = append(d.Edges, edge{path, class})
}

func draw(t tunnel, forks []fork, pmsis []pmsi) *drawing {
	d := &drawing{Width: leavesLeft}
	packed := len(t.List(destinationList)) > fanLimit
	top := 0
	for _, f := range forks {
		card := branchCard{box{branchLeft, top, cardWidth, cardHeight}, f}
		if packed {
			top += d.pack(card)
		} else {
			top += d.fan(&card)
		}
		d.Branches, top = append(d.Branches, card), top+forkGap
	}
	d.Height = max(top-forkGap, cardHeight)
	// The root stays on the first screen of a tall tree.
	d.Root = box{0, 0, cardWidth, cardHeight}
	if !packed {
		d.Root.Y = min((d.Height-cardHeight)/2, 3*cardHeight)
	}
	for _, card := range d.Branches {
		d.connect(d.Root, card.box, card.middle(), card.class())
	}
	d.ride(pmsis)
	return d
}

// ride stacks the first few PMSIs below the root.
func (d *drawing) ride(pmsis []pmsi) {
	for i, p := range pmsis[:min(len(pmsis), riderLimit)] {
		chip := riderChip{box{0, d.Root.Y + cardHeight + leafGap + i*(leafHeight+leafGap), cardWidth, leafHeight}, clip(p.VRF, 23-len(p.Kind)), p.Kind}
		if i == riderLimit-1 && len(pmsis) > riderLimit {
			chip.Name, chip.Note = fmt.Sprintf("%d more", len(pmsis)-i), ""
		}
		d.Riders, d.Height = append(d.Riders, chip), max(d.Height, chip.Y+chip.H)
	}
}

// class styles the edges of a fork by whether it reaches anything.
func (f fork) class() string {
	if f.Branch == nil || f.Reached() == 0 {
		return "idle"
	}
	return "good"
}

// fan gives each destination a line, centres the card on them, and returns the height.
func (d *drawing) fan(card *branchCard) int {
	const pitch = leafHeight + 3*leafGap
	top, stack := card.Y, len(card.Destinations)*pitch-3*leafGap
	height := max(stack, cardHeight)
	card.Y += (height - cardHeight) / 2
	for i, to := range card.Destinations {
		leaf := leafChip{box{leavesLeft, top + (height-stack)/2 + i*pitch, 0, leafHeight}, to, to.Status().Text}
		leaf.W = max(leaf.width(), cardWidth)
		d.connect(card.box, leaf.box, leaf.middle(), to.Status().Class)
		d.add(leaf)
	}
	return height
}

// pack fills a block beside the card with its destinations, row by row, and
// returns the height.
func (d *drawing) pack(card branchCard) int {
	if len(card.Destinations) == 0 {
		return cardHeight
	}
	column := 0
	for _, to := range card.Destinations {
		column = max(column, leafChip{destination: to}.width()+leafGap)
	}
	block := box{leavesLeft, card.Y, fullWidth - leavesLeft, 0}
	columns := max((block.W-leafGap)/column, 1)
	column = (block.W - leafGap) / columns
	row, used := 0, 0
	for _, to := range card.Destinations {
		leaf := leafChip{destination: to}
		if !to.Up() {
			leaf.Note = to.Status().Text
		}
		takes := min((leaf.width()+leafGap+column-1)/column, columns)
		if used+takes > columns {
			row, used = row+1, 0
		}
		leaf.box = box{block.X + leafGap + used*column, block.Y + leafGap + row*(leafHeight+leafGap), takes*column - leafGap, leafHeight}
		d.add(leaf)
		used += takes
	}
	block.H = max((row+1)*(leafHeight+leafGap)+leafGap, cardHeight)
	d.Blocks, d.Width = append(d.Blocks, block), fullWidth
	d.connect(card.box, block, card.middle(), card.class())
	return block.H
}

func (d *drawing) add(leaf leafChip) {
	d.Leaves, d.Width = append(d.Leaves, leaf), max(d.Width, leaf.X+leaf.W)
}

// width is what the chip's text needs.
func (l leafChip) width() int {
	characters := utf8.RuneCountInString(l.Text("address"))
	if l.Note != "" {
		characters += len(l.Note) + 1
	}
	return leafPadding + int(float64(characters)*characterWidth)
}
