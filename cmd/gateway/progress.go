package main

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/term"
)

// progress shows how many routers have been checked: in a terminal as a line
// that keeps being replaced, and elsewhere as a line for every hundred.
type progress struct {
	out         io.Writer
	terminal    bool
	done, total int
}

func newProgress(out io.Writer, total int) *progress {
	file, isFile := out.(*os.File)
	p := &progress{out: out, terminal: isFile && term.IsTerminal(int(file.Fd())), total: total}
	p.show(0)
	return p
}

func (p *progress) advance(failed int) {
	p.done++
	p.show(failed)
}

func (p *progress) show(failed int) {
	const step = 100
	line := fmt.Sprintf("checked %d of %d routers, %d failed", p.done, p.total, failed)
	switch {
	case p.done == p.total:
	case p.terminal:
		fmt.Fprint(p.out, line)
	case p.done > 0 && p.done%step == 0:
		fmt.Fprintln(p.out, line)
	}
}

// clear makes way for other output.
func (p *progress) clear() {
	if p.terminal {
		fmt.Fprint(p.out, "\r\x1b[K")
	}
}
