package web

import (
	"fmt"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/value"
)

// words turns the name of an enumeration's member into plain words.
func words(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }

// bitRate returns bits per second to three significant digits, or "" if absent.
func bitRate(v value.Value) string {
	if !v.Present() {
		return ""
	}
	rate, prefixes := float64(v.Uint()), []string{"", "k", "M", "G", "T", "P", "E"}
	for ; rate >= 999.5; prefixes = prefixes[1:] {
		rate /= 1000
	}
	return fmt.Sprintf("%.3g %sbit/s", rate, prefixes[0])
}

// span returns a duration in its two largest units.
func span(d time.Duration) string {
	const day = 24 * time.Hour
	switch d = max(d, 0); {
	case d >= day:
		return fmt.Sprintf("%dd %dh", d/day, d%day/time.Hour)
	case d >= time.Hour:
		return fmt.Sprintf("%dh %dm", d/time.Hour, d%time.Hour/time.Minute)
	case d >= time.Minute:
		return fmt.Sprintf("%dm %ds", d/time.Minute, d%time.Minute/time.Second)
	}
	return fmt.Sprintf("%ds", d/time.Second)
}

// duration returns a leaf in nanoseconds as a span, or "" if absent.
func duration(v value.Value) string {
	if !v.Present() {
		return ""
	}
	return span(time.Duration(v.Uint()))
}

// since returns the time from a timestamp leaf until now, or "" if absent.
func since(v value.Value) string {
	if !v.Present() {
		return ""
	}
	return span(time.Since(time.Unix(0, int64(v.Uint()))))
}

// clip shortens text to at most n characters.
func clip(text string, n int) string {
	if runes := []rune(text); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return text
}
