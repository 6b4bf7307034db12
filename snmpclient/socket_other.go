//go:build !unix

package snmpclient

// receive waits for a datagram, which is valid only during the call of use.
func (s socket) receive(use func(datagram []byte)) error {
	b := buffers.Get().(*buffer)
	defer buffers.Put(b)
	n, err := s.Read(b[:])
	if err == nil {
		use(b[:n])
	}
	return err
}
