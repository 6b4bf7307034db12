//go:build unix

package snmpclient

import (
	"errors"
	"os"
	"runtime"
	"syscall"
)

// reading bounds the buffers in use. When the CPU is short, thousands of
// goroutines would otherwise be paused in mid-reply, each holding one.
var reading = make(chan struct{}, 4*runtime.GOMAXPROCS(0))

// receive waits for a datagram, which is valid only during the call of use, and
// use must not block. No buffer is held while waiting: 4,000 requests in flight
// would hold 260 MB.
func (s socket) receive(use func(datagram []byte)) error {
	raw, err := s.SyscallConn()
	if err != nil {
		return err
	}
	var failure error
	err = raw.Read(func(fd uintptr) (done bool) {
		reading <- struct{}{}
		defer func() { <-reading }()
		b := buffers.Get().(*buffer)
		defer buffers.Put(b)
		var n int
		for failure = syscall.EINTR; errors.Is(failure, syscall.EINTR); {
			n, failure = syscall.Read(int(fd), b[:])
		}
		if failure == nil {
			use(b[:n])
		}
		return !errors.Is(failure, syscall.EAGAIN)
	})
	if err != nil {
		return err
	}
	return os.NewSyscallError("read", failure)
}
