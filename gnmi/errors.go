package gnmi

import (
	"context"
	"errors"

	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

var errorCodes = []struct {
	cause error
	code  codes.Code
}{
	{tree.ErrUnknownPath, codes.Unimplemented},
	{tree.ErrBadKey, codes.InvalidArgument},
	{device.ErrTooOften, codes.InvalidArgument},
	{snmpclient.ErrTooManyRows, codes.ResourceExhausted},
	{context.DeadlineExceeded, codes.DeadlineExceeded},
	{context.Canceled, codes.Canceled},
}

// statusOf gives an error from the engine its code. What is not the client's
// fault is the router's.
func statusOf(err error) error {
	if _, ok := status.FromError(err); ok {
		return err
	}
	code := codes.Unavailable
	for _, known := range errorCodes {
		if errors.Is(err, known.cause) {
			code = known.code
			break
		}
	}
	return status.Error(code, value.Printable(err.Error()))
}

func encodingFailure(err error) error {
	return status.Errorf(codes.Internal, "encoding a notification: %v", err)
}

func unsupportedExtension(extension *gnmi_ext.Extension, rpc string) error {
	name := "that was sent"
	message := extension.ProtoReflect()
	if field := message.WhichOneof(message.Descriptor().Oneofs().Get(0)); field != nil {
		name = string(field.Name())
	}
	return status.Errorf(codes.Unimplemented, "%s does not support the extension %s", rpc, name)
}
