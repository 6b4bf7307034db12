package cluster

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/keepalive"
)

// preamble begins a connection from a member, ahead of TLS. Neither TLS nor
// HTTP/2 begins with its first byte, so members can share the clients' port and
// yet have a server of their own, which no client's certificate opens.
const preamble = "mibgate peer 1\n"

// handshakeTime bounds the wait for a connection's first bytes.
const handshakeTime = 20 * time.Second

// NewServer returns the server for the members' half of a Split listener.
func (m *Member) NewServer() *grpc.Server {
	server := grpc.NewServer(
		grpc.Creds(credentials.NewTLS(m.trust.config(m.trust.listed))), grpc.ConnectionTimeout(handshakeTime),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 20 * time.Second, Timeout: 10 * time.Second}),
		grpc.WaitForHandlers(true))
	server.RegisterService(&grpc.ServiceDesc{ServiceName: serviceName, Streams: []grpc.StreamDesc{{
		StreamName: methodName, ServerStreams: true, ClientStreams: true,
		Handler: func(_ message, stream grpc.ServerStream) error {
			line := &pipe{stream: stream}
			var call Call
			if err := gob.NewDecoder(line).Decode(&call); err != nil {
				return err
			}
			reports := gob.NewEncoder(line)
			return m.answer(stream.Context(), call, func(r Report) error { return reports.Encode(r) })
		},
	}}}, nil)
	return server
}

// Split divides a listener's connections into those of clients and of members.
// Closing either half closes the listener.
func Split(listener net.Listener) (clients, members net.Listener) {
	s := &splitter{Listener: listener, closed: make(chan struct{}), failures: make(chan error)}
	s.clients, s.members = half{s, make(chan net.Conn)}, half{s, make(chan net.Conn)}
	go s.run()
	return s.clients, s.members
}

type splitter struct {
	net.Listener
	clients, members half
	failures         chan error
	closed           chan struct{}
	once             sync.Once
}

func (s *splitter) Close() (err error) {
	s.once.Do(func() {
		close(s.closed)
		err = s.Listener.Close()
	})
	return err
}

func (s *splitter) run() {
	for {
		conn, err := s.Accept()
		if err == nil {
			go s.sort(conn)
			continue
		}
		// The server that takes it knows which errors pass, and paces its tries.
		select {
		case s.failures <- err:
		case <-s.closed:
			return
		}
	}
}

func (s *splitter) sort(conn net.Conn) {
	to, first := s.members, make([]byte, len(preamble))
	_ = conn.SetReadDeadline(time.Now().Add(handshakeTime))
	_, err := io.ReadFull(conn, first[:1])
	if err == nil && first[0] != preamble[0] {
		to, conn = s.clients, rewound{conn, io.MultiReader(bytes.NewReader(first[:1]), conn)}
	} else if err == nil {
		if _, err = io.ReadFull(conn, first[1:]); string(first) != preamble {
			err = errors.New("not a member of this version")
		}
	}
	if err == nil && conn.SetReadDeadline(time.Time{}) == nil {
		select {
		case to.conns <- conn:
			return
		case <-s.closed:
		}
	}
	_ = conn.Close()
}

type half struct {
	*splitter
	conns chan net.Conn
}

func (h half) Accept() (net.Conn, error) {
	select {
	case conn := <-h.conns:
		return conn, nil
	case err := <-h.failures:
		return nil, err
	case <-h.closed:
		return nil, net.ErrClosed
	}
}

// rewound is a connection with what has been read of it put back.
type rewound struct {
	net.Conn
	reader io.Reader
}

func (r rewound) Read(into []byte) (int, error) { return r.reader.Read(into) }
