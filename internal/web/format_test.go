package web

import (
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/value"
)

func TestBitRate(t *testing.T) {
	for rate, want := range map[uint64]string{
		0: "0 bit/s", 999: "999 bit/s", 1000: "1 kbit/s", 999_600: "1 Mbit/s", 155_520_000: "156 Mbit/s",
		2_488_320_000: "2.49 Gbit/s", 1<<64 - 1: "18.4 Ebit/s",
	} {
		if got := bitRate(value.Uint(rate)); got != want {
			t.Errorf("%d is %q, want %q", rate, got, want)
		}
	}
}

func TestSpan(t *testing.T) {
	for d, want := range map[time.Duration]string{
		-time.Second: "0s", 59 * time.Second: "59s", 61 * time.Second: "1m 1s", 90 * time.Minute: "1h 30m", 50 * time.Hour: "2d 2h",
	} {
		if got := span(d); got != want {
			t.Errorf("%s is %q, want %q", d, got, want)
		}
	}
}
