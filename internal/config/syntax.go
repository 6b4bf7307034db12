package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// A place is a line of a file. The zero place is nowhere.
type place struct {
	file string
	line int
}

// wrap says where an error is.
func (p place) wrap(err error) error {
	if p.line == 0 || err == nil {
		return err
	}
	return fmt.Errorf("%s:%d: %w", p.file, p.line, err)
}

// parseYAML returns the file's only document.
func parseYAML(file string, text []byte) (*yaml.Node, error) {
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		switch {
		case !utf8.ValidString(line):
			return nil, place{file, i + 1}.wrap(errors.New("this line is not UTF-8; save the file as UTF-8"))
		case strings.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\r' }):
			return nil, place{file, i + 1}.wrap(errors.New("this line holds a control character"))
		}
		// YAML refuses a tab on a line that looks empty.
		if strings.TrimSpace(line) == "" {
			lines[i] = ""
		}
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewBufferString(strings.Join(lines, "\n"))); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fmt.Errorf("%s: the file is empty; it needs at least targets", file)
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxError(file, lines, err)
		case isEmpty(document.Content[0]):
		case root != nil:
			return nil, place{file, document.Line}.wrap(errors.New("a second YAML document begins here; the configuration is one"))
		default:
			root = document.Content[0]
		}
	}
}

// isEmpty reports whether nothing at all was written. A null spelled out is text.
func isEmpty(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Value == "" && n.Style == 0
}

var (
	yamlProblem   = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)' referenced`)
	bareVariable  = regexp.MustCompile(`[{\[][^"']*\$\{`)
)

// syntaxError rewords the YAML library's error, and names the usual causes.
func syntaxError(file string, lines []string, err error) error {
	parts := yamlProblem.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	problem := parts[2]
	// The library would quote the anchor, which may be a password that begins with *.
	if anchor := unknownAnchor.FindStringSubmatch(problem); anchor != nil {
		problem = "a value that begins with * must be in quotes, unless it refers to an anchor"
		for line = 1; line < len(lines) && !strings.Contains(lines[line-1], "*"+anchor[1]); {
			line++
		}
		return place{file, line}.wrap(errors.New(problem))
	}
	// The library's line is that of the cause, or one beside it.
	line = max(line, 1)
	for i := max(line-2, 0); i < min(line+1, len(lines)); i++ {
		switch text := strings.TrimLeft(lines[i], " "); {
		case strings.HasPrefix(text, "\t"):
			return place{file, i + 1}.wrap(errors.New("indent with plain spaces, not tabs"))
		case strings.Contains(text, "\u00a0"):
			return place{file, i + 1}.wrap(errors.New("this line holds a no-break space; use a plain one"))
		case strings.HasPrefix(text, "```"):
			return place{file, i + 1}.wrap(errors.New("this line is a Markdown fence; remove it"))
		case bareVariable.MatchString(text):
			return place{file, i + 1}.wrap(errors.New(`within { } or [ ], a variable must be in quotes: "${NAME}"`))
		}
	}
	return place{file, line}.wrap(fmt.Errorf("not YAML: %s; check the indentation from here on, and put values with punctuation in quotes", problem))
}
