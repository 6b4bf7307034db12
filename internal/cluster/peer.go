package cluster

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

const (
	serviceName, methodName = "mibgate.cluster.Peer", "Call"
	// window bounds what a member buffers for a call whose client is slow. The
	// owner then holds back, and merges updates as it does for any slow client.
	window = 256 << 10
	// lastWords is how long a reply that is under way is waited for.
	lastWords = 2 * time.Second
)

// A Peer is a member as calls reach it.
type Peer struct {
	identity
	local *Member // if it is this process
	conn  *grpc.ClientConn
	err   error // why there is no conn
}

func (m *Member) connect(id identity) *Peer {
	p := &Peer{identity: id}
	if id == m.self {
		p.local = m
		return p
	}
	p.conn, p.err = grpc.NewClient("passthrough:///"+id.Address,
		grpc.WithContextDialer(dial), redial,
		grpc.WithTransportCredentials(credentials.NewTLS(m.trust.config(func(key string) bool { return key == id.Key }))),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 10 * time.Second}),
		grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(64*window))
	return p
}

func dial(ctx context.Context, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	if _, err := io.WriteString(conn, preamble); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

func (p *Peer) close() {
	if p.conn != nil {
		_ = p.conn.Close()
	}
}

// Call makes a call and passes on its reports, one at a time. Its error is about
// the way to the member: what the member has to say is in the reports.
func (p *Peer) Call(ctx context.Context, call Call, each func(Report) error) error {
	if p.local != nil {
		return p.local.answer(ctx, call, each)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var stream grpc.ClientStream
	err := p.err
	if err == nil {
		stream, err = p.conn.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true, ClientStreams: true}, "/"+serviceName+"/"+methodName)
	}
	if err != nil {
		return fmt.Errorf("its owner is %s, and %w: %s", p.Name, errNotSent, status.Convert(err).Message())
	}
	line := &pipe{stream: stream}
	_ = gob.NewEncoder(line).Encode(call) // why it failed is for the reading to say
	for reports := gob.NewDecoder(line); ; {
		var r Report
		switch err := reports.Decode(&r); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("its owner %s was lost: %s", p.Name, status.Convert(err).Message())
		}
		if err := each(r); err != nil {
			return err
		}
	}
}

// A pipe carries bytes over a gRPC stream in pieces, so that a report may be of
// any size, and arrives whole or not at all.
type pipe struct {
	stream interface {
		SendMsg(message) error
		RecvMsg(message) error
	}
	unread []byte
}

func (p *pipe) Write(data []byte) (n int, err error) {
	for piece := range slices.Chunk(data, window/4) {
		if err := p.stream.SendMsg(wrapperspb.Bytes(piece)); err != nil {
			return n, err
		}
		n += len(piece)
	}
	return n, nil
}

func (p *pipe) Read(into []byte) (int, error) {
	for len(p.unread) == 0 {
		var piece wrapperspb.BytesValue
		if err := p.stream.RecvMsg(&piece); err != nil {
			return 0, err
		}
		p.unread = piece.GetValue()
	}
	n := copy(into, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}
