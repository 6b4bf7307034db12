package request

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/tree"
)

type requestFile struct {
	Deletes  []string     `yaml:"deletes"`
	Replaces []fileUpdate `yaml:"replaces"`
	Updates  []fileUpdate `yaml:"updates"`
}

type fileUpdate struct {
	Path  string `yaml:"path"`
	Value any    `yaml:"value"` //nolint:forbidigo // YAML on its way to JSON
	// Encoding makes no difference, since values are converted by their leaf's type.
	Encoding string `yaml:"encoding"`
}

// ParseFile reads what gnmic's --request-file does, in YAML or JSON, but for templates.
func ParseFile(text []byte) (*gpb.SetRequest, error) {
	var file requestFile
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	decoder.KnownFields(true)
	switch err := decoder.Decode(&file); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case err != nil:
		return nil, fmt.Errorf("want deletes, replaces and updates as in gnmic's request files: %w", err)
	case !errors.Is(decoder.Decode(&requestFile{}), io.EOF):
		return nil, errors.New("the file has more than one YAML document")
	}
	request := &gpb.SetRequest{}
	for _, text := range file.Deletes {
		path, err := ParsePath(text)
		if err != nil {
			return nil, err
		}
		request.Delete = append(request.Delete, path)
	}
	var replaceErr, updateErr error
	request.Replace, replaceErr = fileUpdates(file.Replaces)
	request.Update, updateErr = fileUpdates(file.Updates)
	return request, errors.Join(replaceErr, updateErr)
}

func fileUpdates(given []fileUpdate) (updates []*gpb.Update, err error) {
	for _, u := range given {
		text, err := json.Marshal(u.Value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", u.Path, err)
		}
		update, err := ParseUpdate(u.Path, string(text))
		if err != nil {
			return nil, err
		}
		updates = append(updates, update)
	}
	return updates, nil
}

// ParseUpdate takes a value as gnmic does: as JSON, or else as a string.
func ParseUpdate(path, value string) (*gpb.Update, error) {
	val := &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: value}}
	if json.Valid([]byte(value)) {
		val.Value = &gpb.TypedValue_JsonVal{JsonVal: []byte(value)}
	}
	parsed, err := ParsePath(path)
	return &gpb.Update{Path: parsed, Val: val}, err
}

// ParsePath reads a path that may begin with an origin, as in mibgate:/te.
func ParsePath(text string) (*gpb.Path, error) {
	path := &gpb.Path{}
	text = strings.TrimSpace(text)
	if origin, rest, ok := strings.Cut(text, ":"); ok && !strings.ContainsAny(origin, "/[") && (rest == "" || rest[0] == '/') {
		path.Origin, text = origin, rest
	}
	var err error
	path.Elem, err = tree.ParsePath(text)
	return path, err
}
